-- The share of the model's weight that falls on terms that d has.
--
-- Takes: model.
-- Frames: model, candidate, posting
SELECT doc, coalesce(total(part) / (SELECT total(weight) FROM model), 0)
FROM (
  SELECT doc, 0 AS part FROM candidate
  UNION ALL
  SELECT doc, weight FROM model CROSS JOIN posting USING (term)
)
GROUP BY doc;
