-- Σ_w θ(w)·ln(θ(w) / P(w|d)), where P(w|d) = (tf + mu·p(w)) / (|d| + mu).
--
-- That is the divergence of a document with none of the terms, less a gain for
-- each that d has.
--
-- Takes: model, adding up to 1; :mu.
-- Frames: model, candidate, posting
SELECT doc, total(part)
FROM (
  SELECT doc, (SELECT sum(weight * ln(weight / (:mu * p))) FROM model) + ln(length + :mu) AS part
  FROM candidate
  UNION ALL
  SELECT posting.doc, -weight * ln(1 + tf / (:mu * p))
  FROM model CROSS JOIN posting USING (term)
)
GROUP BY doc;
