package importers

import "slices"

// The usual names of columns, as input.Key spells them. In each list the earlier wins.
var (
	// Of a topic's id and text.
	queryIDKeys   = []string{"qid", "queryid", "questionid", "qryid"}
	topicIDKeys   = slices.Concat(queryIDKeys, []string{"topicid", "id", "number", "num", "topicnumber", "querynumber", "topid", "topic", frameIndexKey})
	queryTextKeys = []string{"query0", "query", "querytext", "querytxt", "querystring", "searchquery", "searchterm"} // PyTerrier keeps the original as query_0
	queryKeys     = slices.Concat(queryTextKeys, []string{"text", "title", "topictitle", "question", "questiontext", "contents", "content",
		"keywords", "utterance", "rawutterance"})

	// Of a document's. A passage's own id comes before that of the document it is from.
	passageIDKeys = []string{"passageid", "pid"}
	// partIDKeys often only count the parts of one document.
	partIDKeys     = []string{"chunkid", "segmentid", "paragraphid"}
	documentIDKeys = slices.Concat([]string{"idstr", "docno", "id"}, passageIDKeys, []string{"docid", "documentid", "tweetid", "statusid", "corpusid"}, partIDKeys,
		[]string{"productid", "itemid", "doc", frameIndexKey})
	textKeys = []string{"contents", "fulltext", "text", "body", "content", "passage", "abstract", "tweet", "tweettext", "segment",
		"doctext", "documenttext", "passagetext", "pagecontent", "html"}
	titleKeys = []string{"title", "headline"}
	urlKeys   = []string{"url", "link", "uri", "articleurl"}
	langKeys  = []string{"lang", "language"}

	// Of a run's and of qrels'.
	pairTopicIDKeys = slices.Concat(queryIDKeys, []string{"topicid", "querynumber", "topicnumber"})
	pairQueryKeys   = slices.Concat(queryTextKeys, []string{"question", "keywords"})
	topicKeys       = slices.Concat(queryIDKeys, []string{"topicid", "topic", "querynumber", "topicnumber"}, pairQueryKeys)
	pairDocIDKeys   = slices.Concat([]string{"docno"}, passageIDKeys, []string{"docid", "documentid", "corpusid", "tweetid"}, partIDKeys, []string{"productid", "itemid"})
	docKeys         = slices.Concat(pairDocIDKeys, []string{"doc", "document", "id"})
	scoreKeys       = []string{"score", "similarity", "sim", "rsv", "relevancescore"}
	rankKeys        = []string{"rank", "position", "docposition"}
	tagKeys         = []string{"tag", "runtag", "runid", "runname", "run", "system", "name"}
	scoreListKeys   = []string{"scores", "score", "similarities"}
	gradeListKeys   = []string{"labels", "grades", "relevances", "label", "relevance", "grade"}
	gradeKeys       = []string{"relevance", "rel", "grade", "label", "judgement", "judgment", "relevancy", "relevant", "rating", "score"}
)
