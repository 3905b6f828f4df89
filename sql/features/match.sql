-- Σ_q rarity(q)·x / (x + k1·(1 − b + b·|d|/avgdl)), where x counts q in d's text
-- and URL, and its variants at :variants each. With k1 = 0 that is coverage.
--
-- A variant is a term that begins with q or that q begins with, which joins what
-- a stemmer leaves apart: egypt and egyptian, super and superbowl. The shorter
-- needs four letters if it is q, and otherwise five. The frame form marks them,
-- by isVariant in internal/store.
--
-- Takes: model, the query; rarity; :k1, :b, :variants.
-- Frames: form, candidate, rarity
WITH found AS (
  SELECT doc, query_term, total(iif(is_variant, :variants, 1) * tf) AS x
  FROM form
  WHERE :variants > 0 OR NOT is_variant
  GROUP BY doc, query_term
)
SELECT doc, total(part)
FROM (
  SELECT doc, 0 AS part FROM candidate
  UNION ALL
  SELECT found.doc, weight * x / (x + :k1 * (1 - :b + :b * length * :documents / :tokens))
  FROM found CROSS JOIN rarity ON rarity.term = query_term CROSS JOIN candidate ON candidate.doc = found.doc
)
GROUP BY doc;
