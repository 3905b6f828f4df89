-- Σ_q rarity(q)·x / (x + k1·(1 − b + b·|d|/avgdl)), where x counts q in d's text
-- and URL, and its variants at :variants each. With k1 = 0 that is coverage.
--
-- A variant is a term that begins with q or that q begins with, which joins what
-- a stemmer leaves apart: egypt and egyptian, super and superbowl. The shorter
-- needs four letters if it is q, and otherwise five.
--
-- Takes: model, the query; rarity; :k1, :b, :variants.
-- Frames: model, lexicon, bag, candidate, rarity
WITH long_term AS MATERIALIZED (
  SELECT term, text, substr(text, 1, 4) AS low, substr(text, 1, 4) || char(1114111) AS high FROM model WHERE length(text) >= 4
),
form AS MATERIALIZED (
  SELECT term AS query_term, term, 1.0 AS share FROM model
  UNION ALL
  SELECT q.term, w.term, :variants
  FROM long_term q CROSS JOIN lexicon w
  WHERE :variants > 0 AND w.text >= low AND w.text < high AND w.selectable AND w.term <> q.term
    AND (instr(w.text, q.text) = 1 OR length(w.text) >= 5 AND instr(q.text, w.text) = 1)
),
found AS (
  SELECT doc, query_term, total(share * tf) AS x FROM form CROSS JOIN bag USING (term) GROUP BY doc, query_term
)
SELECT doc, total(part)
FROM (
  SELECT doc, 0 AS part FROM candidate
  UNION ALL
  SELECT found.doc, weight * x / (x + :k1 * (1 - :b + :b * length * :documents / :tokens))
  FROM found CROSS JOIN rarity ON rarity.term = query_term CROSS JOIN candidate ON candidate.doc = found.doc
)
GROUP BY doc;
