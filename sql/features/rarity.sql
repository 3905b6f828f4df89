-- Term weights: idf(w)·(0.1 + ln((cf + 1) / (df + 1)))^burstiness, for the
-- selectable terms and the model's. The second factor favours a word that recurs
-- in the documents that have it, as subject words do and stray ones do not.
--
-- Takes: model, the query; :burstiness.
-- Frames: lexicon, model
SELECT term,
       ln(1 + (max(:documents - max(df, 1), 0) + 0.5) / (max(df, 1) + 0.5))
         * iif(:burstiness = 0, 1, pow(0.1 + ln((max(p * :tokens, df, 1) + 1) / (max(df, 1) + 1)), :burstiness))
FROM lexicon
WHERE selectable OR term IN (SELECT term FROM model);
