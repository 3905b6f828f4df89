// Package integration holds only tests: those that run the built program
// together with real Lucene indexes, the Lucene plugin and Spark.
package integration
