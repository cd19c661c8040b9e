package cli

import (
	"fmt"
	"sync"
	"time"
)

const (
	probeTime = 3 * time.Second  // how often the pace of long work is judged
	longWork  = 10 * time.Minute // the work that is worth a warning
)

// forecast is progress for work that grows exponentially with --faults. The
// first seconds serve as a probe: if at their pace the work is long, a note
// says so, on a terminal or not. Call stop before printing anything else.
func (a *app) forecast(label, advice string) (progress func(done, total int64), stop func()) {
	var (
		mu          sync.Mutex
		done, total int64
		timer       *time.Timer
		stopped     bool
	)
	bar, start := a.progress(label), time.Now()
	mu.Lock()
	defer mu.Unlock()
	timer = time.AfterFunc(probeTime, func() {
		mu.Lock()
		defer mu.Unlock()
		if stopped {
			return
		}
		if warning := slowWarning(time.Since(start), done, total); warning != "" {
			a.note("%s; %s", warning, advice)
		} else {
			timer.Reset(probeTime)
		}
	})
	progress = func(d, t int64) {
		mu.Lock()
		defer mu.Unlock()
		done, total = d, t
		if bar != nil {
			bar(d, t)
		}
	}
	return progress, func() {
		mu.Lock()
		defer mu.Unlock()
		stopped = true
		timer.Stop()
	}
}

// slowWarning says how long the work will take, or nothing if that is not long.
func slowWarning(spent time.Duration, done, total int64) string {
	if done == 0 {
		if spent < 2*probeTime {
			return ""
		}
		return fmt.Sprintf("not even the first step is done after %.0f seconds, so this may take hours or far longer", spent.Seconds())
	}
	left := spent.Seconds() * float64(total-done) / float64(done)
	switch {
	case left < longWork.Seconds():
		return ""
	case left < 2*3600:
		return fmt.Sprintf("at this pace the work will take about %.0f more minutes", left/60)
	case left < 48*3600:
		return fmt.Sprintf("at this pace the work will take about %.0f more hours", left/3600)
	}
	return fmt.Sprintf("at this pace the work will take about %.0f more days", left/86400)
}
