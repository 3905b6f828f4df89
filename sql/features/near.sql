-- Σ_u weight(u)·tf / (tf + k1·(1 − b + b·|d|/avgdl)), which is BM25 over pairs of
-- query terms. Unlike sdm.sql it needs no count of a pair in the collection.
--
-- Takes: a unit for each pair, whose tf is how often d has the two close together; :k1, :b.
-- Frames: candidate, unit, unit_match
SELECT doc, total(part)
FROM (
  SELECT doc, 0 AS part FROM candidate
  UNION ALL
  SELECT unit_match.doc, weight * tf / (tf + :k1 * (1 - :b + :b * length * :documents / :tokens))
  FROM unit_match CROSS JOIN unit ON unit.unit = unit_match.unit CROSS JOIN candidate ON candidate.doc = unit_match.doc
)
GROUP BY doc;
