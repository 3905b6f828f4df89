-- sqrt(Σ_{w in d} θ(w) / size(d)^norm), over d's text and URL. The root keeps a
-- copy of a feedback document from dwarfing the rest when the column is normalised.
--
-- Takes: model, θ; :norm.
-- Frames: candidate, model, bag
SELECT doc, sqrt(total(weight) / pow(max(size), :norm))
FROM (
  SELECT doc, 0 AS weight, 1 AS size FROM candidate
  UNION ALL
  SELECT doc, weight, size FROM model CROSS JOIN bag USING (term)
)
GROUP BY doc;
