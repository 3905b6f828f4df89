package record

import (
	"strconv"
	"time"
)

const (
	snowflakeEpochMillis = 1288834974657
	snowflakeTimeShift   = 22
	// Ids from before November 2010 were serial numbers, all far below this.
	smallestSnowflake = 1 << 40
)

// TweetTime returns the instant encoded in a tweet id. It reports false if id
// is not a number that can hold one.
func TweetTime(id string) (time.Time, bool) {
	n, err := strconv.ParseUint(id, 10, 63)
	if err != nil || n < smallestSnowflake {
		return time.Time{}, false
	}
	return time.UnixMilli(int64(n>>snowflakeTimeShift) + snowflakeEpochMillis).UTC(), true
}
