package importers

// Twitter's API gave tweets in two shapes. Version 1.1:
//
//	{"id_str", "created_at", "text" | "full_text", "extended_tweet": {"full_text"},
//	 "entities": {"urls": [{"expanded_url"}]}, "user": {"followers_count"},
//	 "retweeted_status": {…}, "in_reply_to_status_id", "retweet_count", "lang"}
//
// Version 2, alone or in a response {"data": […], "includes": {"users", "tweets"}}:
//
//	{"id", "created_at", "text", "note_tweet": {"text"}, "entities", "author_id",
//	 "referenced_tweets": [{"type": "retweeted" | "replied_to", "id"}],
//	 "public_metrics": {"retweet_count", …}, "lang"}
//
// In both, a retweet's own text is cut short, and &, < and > are escaped.

import (
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

var (
	tweetKeys = []string{"idstr", "retweetedstatus", "extendedtweet", "inreplytostatusid", "inreplytouserid",
		"edithistorytweetids", "referencedtweets", "publicmetrics", "notetweet", "conversationid", "authorid", "entities"}
	userKeys     = []string{"user"}
	noticeKeys   = []string{"delete", "limit", "scrubgeo", "statuswithheld", "userwithheld", "disconnect", "warning", "meta", "errors"}
	includesKeys = []string{"includes"}

	unescapeTweet = strings.NewReplacer("&amp;", "&", "&lt;", "<", "&gt;", ">")
)

func isTweet(row *input.Row) bool {
	if row.JSON == "" {
		return false
	}
	user := row.Find(userKeys)
	return row.Find(tweetKeys) != nil || user != nil && user.Kind == input.Nested
}

// isTwitterNotice reports whether row is one of the messages that a stream
// sends between tweets, or a response with no tweets.
func isTwitterNotice(row *input.Row) bool {
	field := row.Find(noticeKeys)
	return field != nil && field.Kind == input.Nested && row.Find(textKeys) == nil
}

// twitterIncludes holds the users and tweets that a response refers to by id.
type twitterIncludes struct {
	users, tweets map[string]gjson.Result
}

func readIncludes(response *input.Row) twitterIncludes {
	includes := gjson.Parse(response.Get(includesKeys))
	byID := func(key string) map[string]gjson.Result {
		objects := map[string]gjson.Result{}
		includes.Get(key).ForEach(func(_, object gjson.Result) bool {
			objects[object.Get("id").String()] = object
			return len(objects) < input.MaxColumns
		})
		return objects
	}
	return twitterIncludes{users: byID("users"), tweets: byID("tweets")}
}

// readTweet adds to d what only a tweet has. With setText it also replaces the text.
func readTweet(row *input.Row, includes twitterIncludes, d *Document, setText bool) {
	tweet := gjson.Parse(row.JSON)
	original := retweeted(tweet, includes)
	if setText {
		d.Text = unescapeTweet.Replace(wholeText(tweet, original, d.Text))
	}
	for _, source := range []gjson.Result{original, tweet} {
		if link := first(source, "extended_tweet.entities.urls.0", "note_tweet.entities.urls.0", "entities.urls.0"); link.Exists() {
			d.URL = first(link, "unwound_url", "unwound.url", "expanded_url", "url").Str
			break
		}
	}
	if d.Lang == "und" {
		d.Lang = ""
	}
	if d.Fields == nil {
		d.Fields = map[string]float64{}
	}
	setCounts(tweet, includes, d.Fields)
	setRelations(tweet, original.Exists(), d)
}

// first returns the first of paths that has a value.
func first(object gjson.Result, paths ...string) gjson.Result {
	for _, path := range paths {
		if value := object.Get(path); value.Type != gjson.Null {
			return value
		}
	}
	return gjson.Result{}
}

// retweeted returns what the record holds of the tweet that it passes on, if any.
func retweeted(tweet gjson.Result, includes twitterIncludes) gjson.Result {
	reference := first(tweet, "retweeted_status", `referenced_tweets.#(type=="retweeted")`)
	if included, ok := includes.tweets[reference.Get("id").String()]; ok && reference.Exists() {
		return included
	}
	return reference
}

func wholeText(tweet, original gjson.Result, text string) string {
	whole := first(original, "extended_tweet.full_text", "note_tweet.text", "full_text", "text")
	if credit, _, found := strings.Cut(text, ": "); found && whole.Exists() && strings.HasPrefix(credit, "RT @") {
		return credit + ": " + whole.Str
	}
	if long := first(tweet, "extended_tweet.full_text", "note_tweet.text"); long.Exists() {
		return long.Str
	}
	return text
}

func setCounts(tweet gjson.Result, includes twitterIncludes, fields map[string]float64) {
	tweet.Get("public_metrics").ForEach(func(name, count gjson.Result) bool {
		setCount(fields, name.Str, count)
		return len(fields) < input.MaxColumns
	})
	setCount(fields, record.FieldRetweets, tweet.Get("retweet_count"))
	setCount(fields, record.FieldFollowers, first(tweet, "user.followers_count", "author.public_metrics.followers_count"))
	setCount(fields, record.FieldFollowers, includes.users[tweet.Get("author_id").String()].Get("public_metrics.followers_count"))
}

// setCount also reads the "100+" of early tweets.
func setCount(fields map[string]float64, name string, count gjson.Result) {
	if !count.Exists() || name == "" {
		return
	}
	if n, err := input.ParseCount(strings.TrimSuffix(count.String(), "+")); err == nil {
		fields[name] = float64(n)
	}
}

// setRelations says whether the tweet is a retweet or a reply, where the record
// can tell. Version 2 has only the keys that were asked for.
func setRelations(tweet gjson.Result, isRetweet bool, d *Document) {
	references := tweet.Get("referenced_tweets")
	complete := references.Exists() || tweet.Get("id_str").Exists()
	set := func(name string, yes, known bool) {
		if _, given := d.Fields[name]; yes {
			d.Fields[name] = 1
		} else if known && !given {
			d.Fields[name] = 0
		}
	}
	// A retweet made by typing RT has no mark, and is left to be found from its text.
	set(record.FieldRetweet, isRetweet, complete && !strings.Contains(d.Text, "RT @"))
	set(record.FieldReply,
		first(tweet, "in_reply_to_status_id", "in_reply_to_status_id_str", "in_reply_to_user_id", `referenced_tweets.#(type=="replied_to")`).Exists(),
		references.Exists() || tweet.Get("in_reply_to_status_id").Exists() || tweet.Get("conversation_id").String() == d.ID)
}
