package web

import (
	"context"
	"errors"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/web/picture"
	"github.com/detour/detour/cmd/detour/internal/web/scene"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/tiebreak"
)

// This file holds the answers of the API's routes.

func (s *Server) getGraph(context.Context, query) (any, error) { return s.m, nil }

func (s *Server) getRoute(_ context.Context, q query) (any, error) {
	answer, _, err := s.findRoute(q)
	return answer, err
}

// findRoute answers with only a drawing until both ends are given.
func (s *Server) findRoute(q query) (answer any, d *scene.Drawing, err error) {
	switch {
	case q.to.Prefix != "" && !q.isECMP:
		return nil, nil, errors.New("to: the two tables lead only to routers; for a prefix, use routing=ecmp")
	case q.from == graph.NoNode || q.to.Router == graph.NoNode && q.to.Prefix == "":
		d = scene.Topology(q.state, q.from, q.to.Router)
		return map[string]*scene.Drawing{"drawing": d}, d, nil
	case q.isECMP:
		spread, err := scene.FindSpread(q.state, q.from, q.to)
		if err != nil {
			return nil, nil, err
		}
		return spread, spread.Drawing, nil
	}
	scheme := s.scheme
	if q.state.Network != s.n {
		if scheme, err = tiebreak.New(q.state.Network.Graph, s.opt.Ties); err != nil {
			return nil, nil, err
		}
	}
	route := scene.FindRoute(scheme, q.state, q.from, q.to.Router)
	return route, route.Drawing, nil
}

func (s *Server) run() report.Run { return report.Run{Threads: s.opt.Threads} }

func (s *Server) findHarm(ctx context.Context, q query) (*scene.Harm, error) {
	work := func(run report.Run) (*scene.Harm, error) { return scene.FindHarm(ctx, q.state, q.nodes, run) }
	if len(q.nodes) > 0 {
		return work(s.run())
	}
	return s.harm.get(ctx, q.stateKey, s.opt.Threads, work)
}

func (s *Server) findCoverage(ctx context.Context, q query) (*scene.Coverage, error) {
	return s.coverage.get(ctx, q.stateKey, s.opt.Threads, func(run report.Run) (*scene.Coverage, error) {
		return scene.FindCoverage(ctx, q.state, s.opt.Ties, run)
	})
}

func (s *Server) findRisks(ctx context.Context, q query) (*scene.Risks, error) {
	return s.risks.get(ctx, q.stateKey, s.opt.Threads, func(run report.Run) (*scene.Risks, error) { return scene.FindRisks(ctx, q.state, run) })
}

func (s *Server) getHarm(ctx context.Context, q query) (any, error) { return s.findHarm(ctx, q) }

func (s *Server) getCoverage(ctx context.Context, q query) (any, error) {
	return s.findCoverage(ctx, q)
}

func (s *Server) getRisks(ctx context.Context, q query) (any, error) { return s.findRisks(ctx, q) }

func (s *Server) getImpact(ctx context.Context, q query) (any, error) {
	return scene.FindImpact(ctx, q.state, q.loads, s.run())
}

func (s *Server) getProgress(context.Context, query) (any, error) {
	return map[string]int64{"harm": s.harm.percent.Load(), "coverage": s.coverage.percent.Load(), "risks": s.risks.percent.Load()}, nil
}

func (s *Server) getPreserver(ctx context.Context, q query) (any, error) {
	return scene.Preserver(ctx, s.scheme, q.nodes, q.faults, s.run())
}

func (s *Server) getSpanner(ctx context.Context, q query) (any, error) {
	return scene.Spanner(ctx, s.scheme, q.faults, s.opt.Ties.Seed, s.run())
}

func (s *Server) getPicture(ctx context.Context, q query) (any, error) {
	d, err := s.draw(ctx, q)
	if err != nil {
		return nil, err
	}
	if q.hasCosts {
		d = d.WithCosts(q.state.Network.Graph)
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
		_, d, err := s.findRoute(q)
		return d, err
	case "impact":
		impact, err := scene.FindImpact(ctx, q.state, q.loads, s.run())
		if err != nil {
			return nil, err
		}
		return impact.Drawing, nil
	case "overview":
		harm, harmErr := s.findHarm(ctx, q)
		coverage, coverageErr := s.findCoverage(ctx, q)
		risks, risksErr := s.findRisks(ctx, q)
		if err := errors.Join(harmErr, coverageErr, risksErr); err != nil {
			return nil, err
		}
		return scene.Overview(harm, coverage, risks), nil
	case "preserver":
		layer, err = scene.Preserver(ctx, s.scheme, q.nodes, q.faults, s.run())
	case "spanner":
		layer, err = scene.Spanner(ctx, s.scheme, q.faults, s.opt.Ties.Seed, s.run())
	default:
		err = errors.New("view: the choices are route, impact, overview, preserver, spanner")
	}
	if err != nil {
		return nil, err
	}
	return layer.Drawing, nil
}
