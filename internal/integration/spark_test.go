package integration

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"secondpass/internal/testenv"
)

// python returns a command that keeps Spark on loopback, and its files out of the tree.
func python(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	testenv.Program(t, "java")
	interpreter := testenv.Python(t, "pyspark")
	cmd := exec.CommandContext(t.Context(), interpreter, args...)
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), "SPARK_LOCAL_IP=127.0.0.1", "SPARK_LOCAL_HOSTNAME=localhost", "SPARK_LOCAL_DIRS="+cmd.Dir,
		"PYSPARK_PYTHON="+interpreter, "PYTHONDONTWRITEBYTECODE=1", "PYTHONPATH="+sparkFolder(),
		"PATH="+filepath.Dir(program(t))+string(filepath.ListSeparator)+os.Getenv("PATH"))
	return cmd
}

func sparkFolder() string { return filepath.Join(testenv.Root(), "bridge", "spark") }

// TestSparkJob runs the job's own tests.
func TestSparkJob(t *testing.T) {
	t.Parallel()
	out, err := python(t, "-m", "unittest", "test_rerank").CombinedOutput()
	if err != nil || !regexp.MustCompile(`Ran [1-9]`).Match(out) {
		t.Fatalf("%v\n%s", err, out)
	}
}

// onSpark runs the job on a cluster of two executors, each a process of its own.
func onSpark(t *testing.T, args ...string) run {
	t.Helper()
	out, events := t.TempDir(), t.TempDir()
	cmd := python(t, slices.Concat([]string{filepath.Join(sparkFolder(), "rerank.py"), "--output", out, "--partitions", "4"}, args)...)
	submit := []string{"--master", "local-cluster[2,1,1024]"}
	for _, setting := range []string{"driver.bindAddress=127.0.0.1", "ui.enabled=false", "sql.shuffle.partitions=2",
		"scheduler.minRegisteredResourcesRatio=1", "cores.max=2",
		"eventLog.enabled=true", "eventLog.compress=false", "eventLog.rolling.enabled=false", "eventLog.dir=" + events} {
		submit = append(submit, "--conf", "spark."+setting)
	}
	cmd.Env = append(cmd.Env, "PYSPARK_SUBMIT_ARGS="+strings.Join(submit, " ")+" pyspark-shell", "SPARK_HOME="+sparkHome(t))
	output(t, cmd)

	log := concatenate(t, filepath.Join(events, "app-*"))
	for _, executor := range []string{"0", "1"} {
		if !regexp.MustCompile(`SparkListenerTaskEnd.*"Executor ID":"` + executor + `"`).MatchString(log) {
			t.Errorf("executor %s ran no task", executor)
		}
	}
	return parseRun(t, concatenate(t, filepath.Join(out, "run", "part-*")))
}

// sparkHome mirrors PySpark's folder, in which a local cluster's workers would leave their files.
func sparkHome(t *testing.T) string {
	t.Helper()
	installed := output(t, python(t, "-c", "import importlib.util as u; print(u.find_spec('pyspark').origin, end='')"))
	home := t.TempDir()
	for _, folder := range []string{"bin", "jars", "python"} {
		check(t, os.Symlink(filepath.Join(filepath.Dir(installed), folder), filepath.Join(home, folder)))
	}
	return home
}

func concatenate(t *testing.T, pattern string) string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	check(t, err)
	var all strings.Builder
	for _, path := range paths {
		content, err := os.ReadFile(path)
		check(t, err)
		all.Write(content)
	}
	return all.String()
}
