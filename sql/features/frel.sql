-- Σ_{t in Q} ln Σ_{f in F} Dice(t,f)·P(f|d), where P(f|d) = (tf + mu·p(f)) / (|d| + mu).
-- A t that meets no fresh term is skipped. With mu = 0 an inner sum can be 0, and
-- the document then gets NULL for minus infinity.
--
-- Takes: tie; model, the fresh terms; :mu.
-- Frames: tie, model, candidate, posting
WITH live AS MATERIALIZED (
  SELECT query_term, repeats, total(dice * :mu * p) AS background
  FROM tie CROSS JOIN model ON model.term = tie.fresh_term
  WHERE dice > 0
  GROUP BY query_term
),
inner_sum AS MATERIALIZED (
  SELECT doc, repeats, ln(total(part)) AS logarithm
  FROM (
    SELECT doc, query_term, repeats, background AS part FROM candidate CROSS JOIN live
    UNION ALL
    SELECT doc, query_term, repeats, dice * tf FROM tie CROSS JOIN posting ON posting.term = tie.fresh_term WHERE dice > 0
  )
  GROUP BY doc, query_term
)
SELECT doc, iif(count(part) = count(*), total(part), NULL)
FROM (
  SELECT doc, -(SELECT total(repeats) FROM live) * ln(max(length + :mu, 1e-300)) AS part FROM candidate
  UNION ALL
  SELECT doc, repeats * logarithm FROM inner_sum
)
GROUP BY doc;
