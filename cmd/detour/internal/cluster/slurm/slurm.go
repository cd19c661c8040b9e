// Package slurm writes the shell script that hands a sharded job to Slurm: an
// array for the parts, and a merge that waits for it.
package slurm

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/detour/detour/cmd/detour/internal/cluster/part"
)

// A Submission is a job, and what remains to be done of it. Its paths are absolute.
type Submission struct {
	// WorkDir is where the commands run, and PartDir where parts and logs go.
	WorkDir, PartDir string
	// Work is the command for a part, less --shard and -o, which go before any
	// "--" in it. Merge is the command for the merge, less the parts.
	Work, Merge []string
	Shards      int
	Missing     []int
	// Sbatch holds the user's options, for both jobs.
	Sbatch []string
}

// PartPath returns where a shard's file goes.
func PartPath(dir string, shard int) string {
	return filepath.Join(dir, "part-"+strconv.Itoa(shard))
}

// Script returns a POSIX shell script that submits the jobs, and prints a line
// "array ID", unless no part is missing, and a line "merge ID". If Slurm names
// the cluster, there is a line "cluster NAME" too.
//
// The merge runs however the array ends, so that its log names what is missing
// and no job is left waiting for ever.
func (s Submission) Script() string {
	var b strings.Builder
	fmt.Fprintf(&b, "#!/bin/sh\nset -eu\nmkdir -p %s\n\n", quote(s.PartDir))
	b.WriteString(readReply)
	prefix := quote(strings.TrimSuffix(PartPath(s.PartDir, 0), "0"))
	wait := ""
	if len(s.Missing) > 0 {
		end := len(s.Work)
		for i, word := range s.Work {
			if word == "--" {
				end = min(end, i)
			}
		}
		s.function(&b, "parts", "--array="+part.Ranges(s.Missing), fmt.Sprintf(
			`exec %s --shard "$SLURM_ARRAY_TASK_ID/%d" -o %s"$SLURM_ARRAY_TASK_ID" %s`,
			quote(s.Work[:end]...), s.Shards, prefix, quote(s.Work[end:]...)))
		b.WriteString("reply=$(parts)\nread_reply array\n\n")
		// A job id means something only on its own cluster, so the merge must go to the same one.
		wait = `--dependency="afterany:$id" ${cluster:+"--clusters=$cluster"}`
	}
	s.function(&b, "merge", wait, fmt.Sprintf("for i in $(seq 0 %d); do set -- \"$@\" %s\"$i\"; done\nexec %s \"$@\"",
		s.Shards-1, prefix, quote(s.Merge...)))
	b.WriteString("reply=$(merge)\nread_reply merge\n")
	return b.String()
}

// readReply is a shell function that sets id and cluster from what sbatch
// --parsable has printed: "ID", or "ID;CLUSTER". With --test-only it prints nothing.
const readReply = `read_reply() {
  id=${reply%%;*}
  case $id in
    '' | *[!0-9]*) echo "sbatch gave no job id for the $1; an option such as --test-only keeps it from submitting" >&2; exit 1 ;;
  esac
  echo "$1 $id"
  cluster=
  case $reply in *\;*) cluster=${reply#*;}; echo "cluster $cluster" ;; esac
}

`

// function writes a shell function that gives sbatch a batch script. Our own
// options come last, and so win over the user's.
func (s Submission) function(b *strings.Builder, name, options, commands string) {
	batch := fmt.Sprintf("#!/bin/sh\ncd %s || exit\n%s\n", quote(s.WorkDir), strings.TrimSpace(commands))
	end := "END"
	for strings.Contains(batch, end) {
		end += "_"
	}
	words := append([]string{"sbatch", "--job-name=detour-" + name, "--chdir=" + s.PartDir}, s.Sbatch...)
	fmt.Fprintf(b, "%s() {\n  %s <<'%s'\n%s%[3]s\n}\n", name, strings.TrimSpace(quote(words...)+" --parsable "+options), end, batch)
}

var plain = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quote joins words so that the shell reads back exactly those.
func quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plain.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
