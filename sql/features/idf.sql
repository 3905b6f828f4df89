-- Terms: weight(w)·ln(1 + (N − df + 0.5) / (df + 0.5)), Lucene's BM25 idf.
--
-- Takes: model.
-- Frames: model
SELECT text, weight * ln(1 + (max(:documents - df, 0) + 0.5) / (df + 0.5)) FROM model;
