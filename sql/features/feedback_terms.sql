-- Terms: the :terms best by rarity(w)·Σ_{d has w} weight(d) / sqrt(size(d)), over
-- the sample's text and URLs. The query's own terms count :query_share as much.
--
-- Takes: sample; rarity; model, the query; :terms, :query_share.
-- Frames: sample, bag, model, lexicon, rarity
WITH voted AS (
  SELECT term, total(weight / sqrt(size)) AS votes FROM sample CROSS JOIN bag USING (doc) GROUP BY term
)
SELECT text, votes * rarity.weight * iif(voted.term IN (SELECT term FROM model), :query_share, 1) AS theta
FROM voted CROSS JOIN lexicon ON lexicon.term = voted.term CROSS JOIN rarity ON rarity.term = voted.term
WHERE selectable
ORDER BY theta DESC, text
LIMIT :terms;
