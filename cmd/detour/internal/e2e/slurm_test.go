package e2e

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/testenv"
)

const slurmConf = `ClusterName=detour
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=DIR/munge.socket
StateSaveLocation=DIR/state
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdSpoolDir=DIR/spool-%n
SlurmdPidFile=DIR/slurmd-%n.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ReturnToService=2
NodeName=one NodeHostname=localhost NodeAddr=127.0.0.1 Port=17001 CPUs=1
NodeName=two NodeHostname=localhost NodeAddr=127.0.0.1 Port=17002 CPUs=1
PartitionName=work Nodes=one,two State=UP
`

// startSlurm runs a cluster of two nodes inside one private network. It has no
// default partition, so a job runs only if the user's options reach sbatch.
func startSlurm(t *testing.T) *testenv.Namespace {
	for _, name := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		testenv.Program(t, name)
	}
	dir, net := t.TempDir(), testenv.NewNamespace(t)
	file := func(name string) string { return filepath.Join(dir, name) }
	check(t, os.WriteFile(file("slurm.conf"), []byte(strings.ReplaceAll(slurmConf, "DIR", dir)), 0o600))
	check(t, os.WriteFile(file("munge.key"), []byte(rand.Text()+rand.Text()), 0o600))
	net.Env = []string{"SLURM_CONF=" + file("slurm.conf")}

	// Name look-up fails unless some interface besides the loopback has an address.
	net.Run("ip", "link", "add", "near", "type", "veth", "peer", "name", "far")
	net.Run("ip", "address", "add", "192.0.2.1/32", "dev", "near")
	net.Run("ip", "link", "set", "near", "up")

	net.Start("munged", "--foreground", "--force", "--key-file="+file("munge.key"), "--socket="+file("munge.socket"),
		"--pid-file="+file("munge.pid"), "--seed-file="+file("munge.seed"))
	testenv.Await(t, "munged", time.Minute, func() bool { _, err := os.Stat(file("munge.socket")); return err == nil })
	net.Start("slurmctld", "-D")
	net.Start("slurmd", "-D", "-N", "one")
	net.Start("slurmd", "-D", "-N", "two")
	testenv.Await(t, "two idle nodes", 30*time.Second, func() bool {
		out, _ := net.Command("sinfo", "--noheader", "--format=%D %t").Output()
		return string(out) == "2 idle\n"
	})
	t.Cleanup(func() {
		net.Run("scancel", "--partition=work")
		awaitQueue(t, net)
	})
	return net
}

func awaitQueue(t *testing.T, net *testenv.Namespace) {
	testenv.Await(t, "the queue to empty", 3*time.Minute, func() bool { return net.Run("squeue", "--noheader") == "" })
}

func TestSlurmRedoesOnlyAKilledPart(t *testing.T) {
	net := startSlurm(t)
	dir := filepath.Join(t.TempDir(), `it's a "$(test)" 100%j`)
	check(t, os.Mkdir(dir, 0o700))
	t.Chdir(dir)
	const input, output = "my `grid`.csv", "bob's \"rows\".csv"
	writeGraph(t, input, corpus.Recost(corpus.Must(gen.Grid(60, 60)), graph.Symmetric, 1, 9, 1))
	job := []string{"whatif", input, "--sample", "60"}
	summary := net.Run(append([]string{program}, append(job, "-o", "single.csv")...)...)

	type submission struct {
		Submitted int
		Array     string `json:"array_job"`
		Merge     string `json:"merge_job"`
	}
	submit := func() (s submission) {
		// The search method is slow enough here for a task to be caught at work.
		args := append([]string{program, "submit", "--shards", "4", "--sbatch=--partition=work", "--json", "--"}, job...)
		check(t, json.Unmarshal([]byte(net.Run(append(args, "--method", "search", "-o", output)...)), &s))
		return s
	}
	parts := output + ".parts"
	log := func(job string) string { return read(t, filepath.Join(parts, "slurm-"+job+".out")) }

	first := submit()
	testenv.Await(t, "two tasks at work", time.Minute, func() bool { return len(unfinished(t, parts)) == 2 })
	if nodes := net.Run("squeue", "--noheader", "--states=running", "--format=%N", "--sort=N"); nodes != "one\ntwo\n" {
		t.Errorf("tasks run on %q, want both nodes", nodes)
	}
	net.Run("scancel", "--signal=KILL", first.Array+"_1")
	awaitQueue(t, net)
	if _, err := os.Stat(output); err == nil || !strings.Contains(log(first.Merge), "part 1/4 is missing") {
		t.Fatalf("the first merge should fail and name the part; it said: %s", log(first.Merge))
	}
	kept, err := os.Stat(filepath.Join(parts, "part-0"))
	check(t, err)

	second := submit()
	awaitQueue(t, net)
	after, err := os.Stat(filepath.Join(parts, "part-0"))
	check(t, err)
	if got := fmt.Sprint(first.Submitted, second.Submitted); got != "4 1" || !os.SameFile(kept, after) {
		t.Errorf("parts submitted: %s, want 4 and then 1, with the rest untouched", got)
	}
	if read(t, output) != read(t, "single.csv") || log(second.Merge) != summary {
		t.Errorf("the merged result differs from a single run's; the merge said:\n%s", log(second.Merge))
	}
}
