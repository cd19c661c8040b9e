package web

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/web/picture"
	"github.com/detour/detour/cmd/detour/internal/web/scene"
	"github.com/detour/detour/graph"
)

// An endpoint is one route of the API. Its answer is sent as JSON, unless it is an svg.
type endpoint struct {
	path       string
	parameters []string
	// instead is the command to use if a slow endpoint runs out of time; "" for a quick one.
	instead string
	answer  func(s *Server, ctx context.Context, q query) (any, error)
}

type svg []byte

var endpoints = []endpoint{
	{"/api/graph", nil, "", (*Server).getGraph},
	{"/api/route", []string{"from", "to", "fail", "fail-node"}, "", (*Server).getRoute},
	{"/api/harm", []string{"node"}, "detour whatif", (*Server).getHarm},
	{"/api/coverage", nil, "detour protect --compare", (*Server).getCoverage},
	{"/api/progress", nil, "", (*Server).getProgress},
	{"/api/preserver", []string{"node", "faults"}, "detour preserve", (*Server).getPreserver},
	{"/api/spanner", []string{"faults"}, "detour spanner", (*Server).getSpanner},
	{"/api/picture", []string{"view", "from", "to", "fail", "fail-node", "node", "faults"}, "detour draw", (*Server).getPicture},
}

// Routes lists the API, whose names are permanent: a line such as
// "GET /api/route" for each route, and "GET /api/route?from" for each parameter.
func Routes() (lines []string) {
	for _, e := range endpoints {
		lines = append(lines, "GET "+e.path)
		for _, p := range e.parameters {
			lines = append(lines, "GET "+e.path+"?"+p)
		}
	}
	return lines
}

func (s *Server) answer(e endpoint, w http.ResponseWriter, r *http.Request) {
	lane := s.quick
	if e.instead != "" {
		lane = s.slow
	}
	if !lane.enter(r.Context()) {
		w.Header().Set("Retry-After", "2")
		refuse(w, http.StatusServiceUnavailable, "the server is busy with other requests; try again shortly")
		return
	}
	defer lane.leave()
	ctx, cancel := context.WithTimeout(r.Context(), lane.limit)
	defer cancel()
	var result any
	q, err := parseQuery(s.g, r.URL.RawQuery, e.parameters)
	if err == nil {
		result, err = e.answer(s, ctx, q)
	}
	image, isImage := result.(svg)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		refuse(w, http.StatusGatewayTimeout, fmt.Sprintf("this takes longer than the limit of %v; use '%s' instead", lane.limit, e.instead))
	case err != nil:
		refuse(w, http.StatusBadRequest, err.Error())
	case isImage:
		w.Header().Set("Content-Type", "image/svg+xml")
		w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'")
		_, _ = w.Write(image) // it fails only if the client has left
	default:
		send(w, http.StatusOK, result)
	}
}

func send(w http.ResponseWriter, status int, value any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // it fails only if the client has left
}

func refuse(w http.ResponseWriter, status int, reason string) {
	send(w, status, map[string]string{"error": reason})
}

func (s *Server) getGraph(context.Context, query) (any, error) { return s.m, nil }

// getRoute answers with only a drawing until both ends are given.
func (s *Server) getRoute(_ context.Context, q query) (any, error) {
	if q.from == graph.NoNode || q.to == graph.NoNode {
		return map[string]*scene.Drawing{"drawing": s.drawRoute(q)}, nil
	}
	return scene.FindRoute(s.scheme, q.from, q.to, q.failures), nil
}

func (s *Server) drawRoute(q query) *scene.Drawing {
	if q.from == graph.NoNode || q.to == graph.NoNode {
		return scene.Topology(s.g, q.from, q.to, q.failures)
	}
	return scene.FindRoute(s.scheme, q.from, q.to, q.failures).Drawing
}

func (s *Server) run() report.Run { return report.Run{Threads: s.opt.Threads} }

func (s *Server) findHarm(ctx context.Context, nodes []graph.NodeID) (*scene.Harm, error) {
	work := func(run report.Run) (*scene.Harm, error) { return scene.FindHarm(ctx, s.g, nodes, run) }
	if len(nodes) > 0 {
		return work(s.run())
	}
	return s.harm.get(ctx, s.opt.Threads, work)
}

func (s *Server) findCoverage(ctx context.Context) (*report.CoverageSummary, error) {
	return s.coverage.get(ctx, s.opt.Threads, func(run report.Run) (*report.CoverageSummary, error) { return scene.FindCoverage(ctx, s.scheme, run) })
}

func (s *Server) getHarm(ctx context.Context, q query) (any, error) { return s.findHarm(ctx, q.nodes) }

func (s *Server) getCoverage(ctx context.Context, _ query) (any, error) { return s.findCoverage(ctx) }

func (s *Server) getProgress(context.Context, query) (any, error) {
	return map[string]int64{"harm": s.harm.percent.Load(), "coverage": s.coverage.percent.Load()}, nil
}

func (s *Server) getPreserver(ctx context.Context, q query) (any, error) {
	return scene.Preserver(ctx, s.scheme, q.nodes, q.faults, s.run())
}

func (s *Server) getSpanner(ctx context.Context, q query) (any, error) {
	return scene.Spanner(ctx, s.scheme, q.faults, s.opt.Seed, s.run())
}

func (s *Server) getPicture(ctx context.Context, q query) (any, error) {
	d, err := s.draw(ctx, q)
	if err != nil {
		return nil, err
	}
	return svg(picture.SVG(s.m, d, picture.Options{Width: picture.DefaultWidth})), nil
}

func (s *Server) draw(ctx context.Context, q query) (*scene.Drawing, error) {
	var (
		layer *scene.Layer
		err   error
	)
	switch q.view {
	case "route":
		return s.drawRoute(q), nil
	case "overview":
		harm, err := s.findHarm(ctx, q.nodes)
		if err != nil {
			return nil, err
		}
		coverage, err := s.findCoverage(ctx)
		if err != nil {
			return nil, err
		}
		return scene.Overview(harm, coverage), nil
	case "preserver":
		layer, err = scene.Preserver(ctx, s.scheme, q.nodes, q.faults, s.run())
	case "spanner":
		layer, err = scene.Spanner(ctx, s.scheme, q.faults, s.opt.Seed, s.run())
	default:
		err = errors.New("view: the choices are route, overview, preserver, spanner")
	}
	if err != nil {
		return nil, err
	}
	return layer.Drawing, nil
}
