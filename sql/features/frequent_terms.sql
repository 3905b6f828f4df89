-- Terms: the :terms most frequent in the feedback documents together, with their
-- share of the occurrences kept. Ties go to the smaller term as bytes.
--
-- Takes: feedback, :terms.
-- Frames: feedback
WITH kept AS MATERIALIZED (
  SELECT text, total(tf) AS n FROM feedback GROUP BY term ORDER BY n DESC, text LIMIT :terms
)
SELECT text, n / (SELECT total(n) FROM kept) FROM kept ORDER BY n DESC, text;
