-- Σ_q weight(q)·h / (h + the position at which d first has q).
--
-- Takes: a unit for each query term, whose tf is that position; :h.
-- Frames: candidate, unit, unit_match
SELECT doc, total(part)
FROM (
  SELECT doc, 0 AS part FROM candidate
  UNION ALL
  SELECT doc, weight * :h / (:h + tf) FROM unit_match CROSS JOIN unit ON unit.unit = unit_match.unit
)
GROUP BY doc;
