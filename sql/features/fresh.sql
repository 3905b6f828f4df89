-- The share of d's tokens that are fresh terms.
--
-- Takes: model, the fresh terms.
-- Frames: candidate, model, posting
SELECT candidate.doc, 1.0 * coalesce(n, 0) / max(length, 1)
FROM candidate
LEFT JOIN (
  SELECT doc, sum(tf) AS n FROM model CROSS JOIN posting USING (term) GROUP BY doc
) USING (doc);
