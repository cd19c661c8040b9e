package cli

import (
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/detour/detour/cmd/detour/internal/web"
	"github.com/detour/detour/cmd/detour/internal/web/scene"
	"github.com/detour/detour/graph"
)

func serveCommand(a *app) *cobra.Command {
	var (
		address string
		hosts   []string
	)
	cmd := &cobra.Command{
		Use:   "serve GRAPH",
		Short: "Explore a network in the browser: click a link and see what breaks",
		Long: `Serve a page that draws the network, shows what the failures that you click break and
how they are repaired, and ranks links, routers and shared risks by harm.
It needs no internet, and runs until interrupted.`,
		Example: `  detour serve @carrier
  detour serve @backbone --cost km --listen 127.0.0.1:9000`,
		Args: arguments(1),
	}
	cmd.Flags().StringVar(&address, "listen", "127.0.0.1:8421", "listen on `HOST:PORT`; port 0 picks a free one, as does the default if it is taken")
	cmd.Flags().StringArrayVar(&hosts, "allow-host", nil, "also answer requests addressed to the host `NAME`; repeat for more")
	a.addDemands(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		host, _, err := net.SplitHostPort(address)
		if err != nil {
			return fmt.Errorf("--listen needs HOST:PORT, such as 127.0.0.1:9000: %w", err)
		}
		state, err := a.loadState(args[0])
		if err != nil {
			return err
		}
		if len(state.Read.Areas) > 1 {
			a.caution("the two tables, the coverage and the harm of links take all areas or levels as one graph; failures and equal-cost routes follow the routers' rules")
		}
		a.noteAssumedPolicy(state.Read)
		server, err := web.New(state.Read, web.Options{
			Name: displayName(args[0]), Caveats: a.notes.Caveats, Hosts: append(hosts, host),
			Unit: a.costUnit(state.Read.Graph), Traffic: state.Traffic, Ties: a.tiebreaking(), Threads: a.threads,
		})
		if err != nil {
			return err
		}
		listener, err := net.Listen("tcp", address)
		if err != nil && !cmd.Flags().Changed("listen") {
			listener, err = net.Listen("tcp", net.JoinHostPort(host, "0"))
		}
		if err != nil {
			return err
		}
		defer listener.Close() //nolint:errcheck // Serve has closed it, unless it never ran
		bound := listener.Addr().(*net.TCPAddr)
		if !bound.IP.IsLoopback() {
			a.note("there is no login: anyone who can reach %v can see this network", bound)
		}
		if bound.IP.IsUnspecified() {
			host = "localhost"
		}
		if err := a.show(serveSummary{"http://" + net.JoinHostPort(host, strconv.Itoa(bound.Port)) + "/"}); err != nil {
			return err
		}
		return server.Serve(cmd.Context(), listener)
	}
	return cmd
}

// loadState reads a GRAPH argument for the page or a picture. Demands that cannot be read spoil only the loads.
func (a *app) loadState(name string) (scene.State, error) {
	n, err := a.loadTraffic(name)
	if n != nil && errors.As(err, new(demandsError)) {
		a.caution("left out the demands: %s", withFlags(err.Error()))
	} else if err != nil {
		return scene.State{}, err
	}
	state := scene.AsRead(n)
	state.Traffic = scene.Traffic{Units: a.findUnits(n), Uniform: a.input.demands == uniformDemands}
	return state, nil
}

// costUnit returns what g's costs count, or "" for a bare metric.
func (a *app) costUnit(g *graph.Graph) string {
	_, err := strconv.Atoi(a.input.Cost)
	switch {
	case g.CostClass() == graph.Uniform && g.NumLinks() > 0 && g.FormatCost(g.Link(0).Cost) == "1":
		return "hops"
	case err == nil || slices.Contains([]string{"auto", "cost", "metric", "weight"}, a.input.Cost):
		return ""
	}
	return a.input.Cost
}

// displayName names a GRAPH argument without giving away its folder.
func displayName(argument string) string {
	if argument == "-" {
		return "standard input"
	}
	return filepath.Base(argument)
}

type serveSummary struct {
	URL string `json:"url"`
}

func (s serveSummary) print(p *printer) {
	p.line("Open %s in a browser. Ctrl-C stops the server.", s.URL)
}
