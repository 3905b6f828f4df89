-- Σ_u weight(u)·ln((tf(u,d) + mu·p(u)) / (|d| + mu)) over units u, which are
-- terms and windows. Go finds the matches. It serves the candidates and the
-- search of a resource alike.
--
-- Takes: scored, unit, unit_match, :mu; :best, how many to return, or -1 for all.
-- Frames: unit, scored, unit_match
SELECT scored.doc,
       (SELECT total(weight * ln(:mu * p)) FROM unit) - (SELECT total(weight) FROM unit) * ln(length + :mu)
         + total(weight * ln(1 + tf / (:mu * p)))
FROM scored
LEFT JOIN unit_match ON unit_match.doc = scored.doc
LEFT JOIN unit ON unit.unit = unit_match.unit
GROUP BY scored.doc
ORDER BY 2 DESC
LIMIT :best;
