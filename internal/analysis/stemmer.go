package analysis

// EffectiveStemmer names the stemmer that runs, whether it was chosen or is the analyzer's own.
func (c Config) EffectiveStemmer() string {
	if !c.runs(stepStemming) {
		return noStemmer
	}
	return c.stemmer()
}
