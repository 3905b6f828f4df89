-- Σ_w θ(w)·ln P(w|d), where P(w|d) = (tf + mu·p(w)) / (|d| + mu) and θ is the
-- model scaled to add up to 1.
--
-- That is what d would score with none of the terms, plus a gain for each that
-- it has, so only matching postings are read.
--
-- Takes: model, :mu.
-- Frames: model, candidate, posting
SELECT doc, total(part) / coalesce((SELECT sum(weight) FROM model), 1)
FROM (
  SELECT doc, (SELECT total(weight * ln(:mu * p)) FROM model) - (SELECT total(weight) FROM model) * ln(length + :mu) AS part
  FROM candidate
  UNION ALL
  SELECT posting.doc, weight * ln(1 + tf / (:mu * p))
  FROM model CROSS JOIN posting USING (term)
)
GROUP BY doc;
