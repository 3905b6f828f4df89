-- 1 for a document from the topic's own moment, halving with every two days of age.
-- Times are Unix seconds. An undated document gets NULL, a missing value.
SELECT doc, pow(0.5, max(:now - time, 0) / (2 * 86400.0)) AS value
FROM candidates
