package browser

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/detour/detour/internal/testing/testenv"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A rig is the detour program and a browser.
type rig struct {
	program string
	browser context.Context
}

func newRig(t *testing.T) rig {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.UserDataDir(t.TempDir()), chromedp.DisableGPU, chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	for _, flag := range []string{"headless", "disable-quic", "no-first-run", "disable-background-networking", "disable-component-update", "disable-sync"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	program := filepath.Join(t.TempDir(), "detour")
	build := exec.CommandContext(t.Context(), "go", "build", "-o", program, "./cmd/detour")
	build.Dir, build.Stderr = testenv.Root(), t.Output()
	check(t, build.Run())

	// The browser must outlive the test's context, to close in good order.
	allocator, release := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	browser, cancel := chromedp.NewContext(allocator)
	t.Cleanup(func() {
		_ = chromedp.Cancel(browser) // release ends it if this does not
		cancel()
		release()
	})
	check(t, chromedp.Do(browser))
	return rig{program, browser}
}

// A page is a tab that shows a server of its own.
type page struct {
	t            *testing.T
	ctx          context.Context
	program, url string
	args         []string // the graph and the server's flags
}

// open serves a graph and visits it. Anything in the browser's console, such as a
// breach of the Content-Security-Policy, fails the test, except a refusal by the API.
func (r rig) open(t *testing.T, state string, args ...string) *page {
	server := exec.CommandContext(t.Context(), r.program, append([]string{"serve", "--listen", "127.0.0.1:0", "--json"}, args...)...)
	stdout, err := server.StdoutPipe()
	check(t, err)
	check(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // it is killed as the test ends
	var started struct{ URL string }
	check(t, json.NewDecoder(stdout).Decode(&started))

	tab, closeTab := chromedp.NewContext(r.browser)
	check(t, chromedp.Do(tab))
	ctx, cancel := context.WithTimeout(tab, 2*time.Minute)
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for m, err := range messages {
			if err != nil || t.Context().Err() != nil {
				return
			}
			if !strings.Contains(m.Text, "status of 400") {
				t.Errorf("in the console: %s", m.Text)
			}
		}
	}()
	t.Cleanup(func() {
		cancel()
		<-done
		closeTab()
	})
	p := &page{t, ctx, r.program, started.URL, args}
	check(t, chromedp.Do(ctx, chromedp.EmulateViewport(1280, 800)))
	p.do(chromedp.Navigate(p.url + "#" + state))
	return p
}

// do acts, and waits until the page has its answer.
func (p *page) do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	for _, action := range actions {
		check(p.t, chromedp.Do(p.ctx, action))
		p.await(`document.body.ariaBusy === 'false'`)
	}
}

func (p *page) await(condition string) {
	p.t.Helper()
	if _, err := chromedp.Run(p.ctx, chromedp.Poll[bool]("Boolean("+condition+")", chromedp.WithPollingInterval(20*time.Millisecond))); err != nil {
		p.t.Fatalf("%s: %v", condition, err)
	}
}

func evaluate[T any](p *page, format string, args ...any) T {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...), chromedp.EvalAwaitPromise))
	check(p.t, err)
	return value
}

// all returns a property, such as textContent, of each element that matches.
func (p *page) all(selector, property string) []string {
	p.t.Helper()
	return evaluate[[]string](p, `[...document.querySelectorAll(%q)].map(e => e.%s)`, selector, property)
}

func (p *page) text(selector string) string {
	p.t.Helper()
	return strings.Join(p.all(selector, "textContent"), "|")
}

// click clicks the map on a node, or midway between two. It finds them as drawn:
// the dots are in the order of the API's nodes, if all are in view.
func (p *page) click(names ...string) {
	p.t.Helper()
	list, err := json.Marshal(names)
	check(p.t, err)
	at := evaluate[[]float64](p, `(async () => {
		await new Promise(done => setTimeout(done, 250)); // for the map to come to rest
		const {nodes} = await (await import('./api.js')).ask('graph');
		const box = document.getElementById('map').getBoundingClientRect();
		const dots = [...document.querySelector('#map .dot').getAttribute('d').matchAll(/M(\S+) ([^a]+)a(\S+)/g)];
		const chosen = %s.map(name => dots[nodes.findIndex(node => node.name === name)].map(Number));
		const mean = f => chosen.reduce((sum, dot) => sum + f(dot), 0) / chosen.length;
		return [box.x + mean(dot => dot[1] + dot[3]), box.y + mean(dot => dot[2])];
	})()`, list)
	p.do(chromedp.MouseClickXY(at[0], at[1]))
}

// enter types a name into a field, in place of what it holds.
func (p *page) enter(id, name string) {
	p.t.Helper()
	evaluate[bool](p, `(e => (e.focus(), e.select(), true))(document.getElementById(%q))`, id)
	p.do(chromedp.KeyEvent(name + "\r"))
}

// command runs detour on the page's graph, with the server's flags, and decodes its summary.
func (p *page) command(summary any, name string, args ...string) {
	p.t.Helper()
	out, err := exec.CommandContext(p.ctx, p.program, slices.Concat([]string{name, "--json"}, p.args, args)...).Output()
	check(p.t, err)
	check(p.t, json.Unmarshal(out, summary))
}

// showsRoute compares the page with 'detour route'.
func (p *page) showsRoute(args ...string) {
	p.t.Helper()
	var want struct {
		Cost       json.RawMessage
		CostBefore json.RawMessage `json:"cost_before"`
		Links      []string
		Segments   []struct{ Table, To string }
	}
	p.command(&want, "route", args...)
	same := func(what string, got []string, want ...string) {
		p.t.Helper()
		if !slices.Equal(got, want) {
			p.t.Fatalf("%q: the page shows the %s %q, and the command %q", args, what, got, want)
		}
	}
	same("cost", p.all("#cost", "textContent"), strings.Replace(string(want.Cost), "null", "No route", 1))
	if len(args) > 2 {
		same("cost before", p.all("#cost-before", "textContent"), string(want.CostBefore))
	}
	same("links", p.all("[data-link]", "dataset.link"), want.Links...)
	var kinds, ends []string
	for _, s := range want.Segments {
		if s.Table == "" {
			s.Table = "middle"
		}
		kinds, ends = append(kinds, s.Table), append(ends, s.To)
	}
	same("segments", p.all("[data-kind]", "dataset.kind"), kinds...)
	same("segments' ends", p.all("[data-kind]", "dataset.to"), ends...)
	same("strokes", p.all("#map :is(.main, .detour, .middle)", "classList[1]"), kinds...)
}
