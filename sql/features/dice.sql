-- (1/|Q|)·Σ_{t in Q} Σ_{f in F and in d} Dice(t,f).
--
-- Takes: tie, :query_length.
-- Frames: tie, candidate, posting
WITH pull AS MATERIALIZED (
  SELECT fresh_term AS term, total(repeats * dice) AS weight FROM tie GROUP BY fresh_term
)
SELECT doc, total(part) / max(:query_length, 1)
FROM (
  SELECT doc, 0 AS part FROM candidate
  UNION ALL
  SELECT doc, weight FROM pull CROSS JOIN posting USING (term)
)
GROUP BY doc;
