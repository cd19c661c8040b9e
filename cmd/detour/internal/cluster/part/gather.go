package part

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/detour/detour/internal/parallel"
)

// CheckAll checks the files side by side, and returns a part or an error for each.
func CheckAll(ctx context.Context, paths []string, threads int) ([]Part, []error, error) {
	parts := make([]Part, len(paths))
	problems := make([]error, len(paths))
	err := parallel.Do(ctx, threads, len(paths), func(i int) error {
		parts[i], problems[i] = Check(ctx, paths[i])
		return ctx.Err()
	})
	return parts, problems, err
}

// Gather returns the parts of one job in order. Its error has a line for each
// file that is damaged, doubled or from another job, and for the parts that are
// missing. The job is the one that most of the files belong to.
func Gather(ctx context.Context, paths []string, threads int) ([]Part, error) {
	parts, problems, err := CheckAll(ctx, paths, threads)
	if err != nil {
		return nil, err
	}
	parts = slices.DeleteFunc(parts, func(p Part) bool { return p.Path == "" })
	if len(parts) == 0 {
		return nil, errors.Join(problems...)
	}
	votes, leader := make(map[string]int), parts[0]
	for _, p := range parts {
		votes[fmt.Sprint(p.Job)]++
		if votes[fmt.Sprint(p.Job)] > votes[fmt.Sprint(leader.Job)] {
			leader = p
		}
	}
	ordered := make([]Part, leader.Job.Shards)
	for _, p := range parts {
		if how := leader.Job.Difference(p.Job); how != "" {
			problems = append(problems, fmt.Errorf("%s is from another job than %s: %s", p.Path, leader.Path, how))
		} else if first := ordered[p.Shard]; first.Path != "" {
			problems = append(problems, fmt.Errorf("part %d/%d is doubled: %s and %s", p.Shard, len(ordered), first.Path, p.Path))
		} else {
			ordered[p.Shard] = p
		}
	}
	var missing []int
	for shard, p := range ordered {
		if p.Path == "" {
			missing = append(missing, shard)
		}
	}
	if len(missing) == 1 {
		problems = append(problems, fmt.Errorf("part %d/%d is missing", missing[0], len(ordered)))
	} else if len(missing) > 1 {
		problems = append(problems, fmt.Errorf("parts %s of %d are missing", Ranges(missing), len(ordered)))
	}
	return ordered, errors.Join(problems...)
}

// Ranges writes rising numbers as "0-3,7", which is also how Slurm takes them.
func Ranges(numbers []int) string {
	var ranges []string
	for start, end := 0, 0; start < len(numbers); start = end + 1 {
		for end = start; end+1 < len(numbers) && numbers[end+1] == numbers[end]+1; {
			end++
		}
		text := strconv.Itoa(numbers[start])
		if end > start {
			text += "-" + strconv.Itoa(numbers[end])
		}
		ranges = append(ranges, text)
	}
	return strings.Join(ranges, ",")
}
