package input

// The limits on input. Each is far above ordinary files, and low enough that a
// refusal comes quickly and within 1 GB of memory.
const (
	// MaxLine is the most bytes in a line.
	MaxLine = 64 << 20
	// MaxDocument is the most bytes in a record that spans lines.
	MaxDocument = 64 << 20
	// MaxNesting is the deepest nesting of JSON arrays and objects.
	MaxNesting = 100
	// MaxColumns is the most columns in a row, or keys in a JSON record.
	MaxColumns = 10_000
	// MaxCandidates is the most documents that a run may rank for one topic.
	MaxCandidates = 1_000_000
	// MaxTopics is the most topics in a file of any kind.
	MaxTopics = 1_200_000
	// MaxTokens is the most terms in a document that an engine has analysed.
	MaxTokens = 2_000_000

	// MaxLoaded and MaxRecords bound what must be held in memory whole, such
	// as judgements and word lists, in bytes and in number.
	MaxLoaded  = 256 << 20
	MaxRecords = 3_000_000

	// MaxExpansion is how many times its own size a compressed file may grow
	// to, once it has grown past twice MaxDocument.
	MaxExpansion = 200
)
