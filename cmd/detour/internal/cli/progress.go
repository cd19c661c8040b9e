package cli

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress returns a callback that draws a bar with the time left, once the
// work has gone on for a second. It is nil unless standard error is a terminal.
func (a *app) progress(label string) func(done, total int64) {
	file, ok := a.stderr.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	a.endProgress()
	start := time.Now()
	next := start.Add(time.Second)
	return func(done, total int64) {
		now := time.Now()
		if now.Before(next) || done <= 0 || done >= total {
			return
		}
		next = now.Add(200 * time.Millisecond)
		if a.bar == nil {
			a.bar = progressbar.NewOptions(1000, progressbar.OptionSetWriter(file), progressbar.OptionSetWidth(30),
				progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
		}
		share := float64(done) / float64(total)
		left := time.Duration(float64(now.Sub(start)) * (1 - share) / share)
		a.bar.Describe(label + ", about " + left.Round(time.Second).String() + " left")
		_ = a.bar.Set(int(1000 * share)) // a bar that cannot be drawn is no reason to stop
	}
}

// endProgress wipes the bar, if there is one.
func (a *app) endProgress() {
	if a.bar != nil {
		_ = a.bar.Clear()
		a.bar = nil
	}
}
