package testenv

import (
	"crypto/rand"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// A Namespace is a network of a test's own, with nothing in it but a loopback.
type Namespace struct {
	tb testing.TB
	// Name is how the ip command knows it.
	Name string
	// Env is added to the environment of its commands.
	Env []string
}

// NewNamespace makes a network namespace that is removed when the test ends.
func NewNamespace(tb testing.TB) *Namespace {
	tb.Helper()
	Superuser(tb)
	Program(tb, "nsenter")
	ip := Program(tb, "ip")
	n := &Namespace{tb: tb, Name: "detour-" + rand.Text()[:10]}
	if out, err := exec.Command(ip, "netns", "add", n.Name).CombinedOutput(); err != nil {
		Missing(tb, "network namespaces: "+string(out))
	}
	tb.Cleanup(func() {
		if out, err := exec.Command(ip, "netns", "delete", n.Name).CombinedOutput(); err != nil {
			tb.Errorf("removing %s: %v: %s", n.Name, err, out)
		}
	})
	n.Run("ip", "link", "set", "lo", "up")
	return n
}

// Command returns a command that will run inside the namespace. It goes through
// nsenter, because "ip netns exec" also mounts a /sys without cgroups.
func (n *Namespace) Command(args ...string) *exec.Cmd {
	cmd := exec.Command("nsenter", append([]string{"--net=/run/netns/" + n.Name, "--"}, args...)...)
	cmd.Env = append(os.Environ(), n.Env...)
	return cmd
}

// Run returns the output of a command that must succeed.
func (n *Namespace) Run(args ...string) string {
	n.tb.Helper()
	out, err := n.Command(args...).CombinedOutput()
	if err != nil {
		n.tb.Fatalf("%q: %v\n%s", args, err, out)
	}
	return string(out)
}

// Start runs a daemon, which must stay in the foreground, until the test ends.
// The end of its output is logged if the test has failed.
func (n *Namespace) Start(args ...string) {
	n.tb.Helper()
	log, err := os.Create(filepath.Join(n.tb.TempDir(), "log"))
	if err != nil {
		n.tb.Fatal(err)
	}
	cmd := n.Command(args...)
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		n.tb.Fatal(err)
	}
	n.tb.Cleanup(func() {
		_ = cmd.Process.Signal(os.Interrupt)
		stuck := time.AfterFunc(5*time.Second, func() { _ = cmd.Process.Kill() })
		_ = cmd.Wait() // it ends by a signal
		stuck.Stop()
		_ = log.Close()
		if text, _ := os.ReadFile(log.Name()); n.tb.Failed() {
			n.tb.Logf("%q:\n%s", args, text[max(0, len(text)-2000):])
		}
	})
}

// Await polls until ready reports true, and fails the test after the given time.
func Await(tb testing.TB, what string, limit time.Duration, ready func() bool) {
	tb.Helper()
	pause := 5 * time.Millisecond
	for deadline := time.Now().Add(limit); !ready(); pause = min(pause+pause/4, 250*time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("waited %v for %s", limit, what)
		}
		time.Sleep(pause)
	}
}
