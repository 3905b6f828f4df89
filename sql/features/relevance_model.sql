-- Terms: the :terms best by Σ_d weight(d)·tf / |d|, unsmoothed as in Indri.
--
-- Takes: feedback, :terms.
-- Frames: feedback
SELECT text, total(weight * tf / length) AS probability
FROM feedback GROUP BY term ORDER BY probability DESC, text LIMIT :terms;
