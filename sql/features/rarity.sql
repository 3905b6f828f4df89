-- Term weights: idf(w)·(0.1 + ln((cf + 1) / (df + 1)))^burstiness. The second
-- factor favours a word that recurs in the documents that have it, as subject words
-- do and stray ones do not.
--
-- Takes: frequency, a row for each pair of counts that some term has; :burstiness.
-- Frames: frequency
SELECT pair,
       ln(1 + (max(:documents - max(df, 1), 0) + 0.5) / (max(df, 1) + 0.5))
         * iif(:burstiness = 0, 1, pow(0.1 + ln((max(p * :tokens, df, 1) + 1) / (max(df, 1) + 1)), :burstiness))
FROM frequency;
