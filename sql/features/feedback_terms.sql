-- Terms: the :terms best by rarity(w)·Σ_{d has w} weight(d) / sqrt(size(d)), over
-- the selectable terms of the sample's text and URLs.
-- The query's own terms count :query_share as much.
--
-- Takes: sample; rarity; model, the query; :terms, :query_share.
-- Frames: sample_bag, sample_term
WITH voted AS (
  SELECT term, total(weight / sqrt(size)) AS votes FROM sample_bag GROUP BY term
)
SELECT text, votes * rarity * iif(in_query, :query_share, 1) AS theta
FROM voted CROSS JOIN sample_term ON sample_term.term = voted.term
ORDER BY theta DESC, text
LIMIT :terms;
