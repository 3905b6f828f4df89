-- Σ_w weight(w)·tf / (tf + k1·(1 − b + b·|d|/avgdl)), as Lucene scores it. With
-- :lucene_lengths, |d| is rounded as Lucene stores it.
--
-- Takes: model, already weighted by idf; :k1, :b, :lucene_lengths.
-- Frames: candidate, model, posting
SELECT doc, total(part)
FROM (
  SELECT doc, 0 AS part FROM candidate
  UNION ALL
  SELECT posting.doc,
         weight * tf / (tf + :k1 * (1 - :b + :b * iif(:lucene_lengths, lucene_length, length) * :documents / :tokens))
  FROM model CROSS JOIN posting USING (term) CROSS JOIN candidate ON candidate.doc = posting.doc
)
GROUP BY doc;
