package graphio

import (
	"errors"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/tables"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/prefix"
)

// ReadRouterData reads a table with the column router, and returns n with what it says of them, and any notes. The column
// igp_role takes "stub" for a router that carries no transit. The column announces lists prefixes, or names such
// as "internet", with blanks, commas or semicolons between. Of the options it takes only the encoding, the member and the sheet.
func ReadRouterData(input Input, n *igp.Network, opt Options) (*igp.Network, []string, error) {
	in, err := open(&input, &opt, tables.HoldsRouters)
	if err != nil {
		return nil, nil, err
	}
	defer in.Close()
	data := routerData{g: n.Graph, roles: make(map[graph.NodeID]graph.Role)}
	d := newDraft(input, in, draft.Format{}, Options{})
	tables.ReadRouters(d, data.add)
	if d.Err != nil {
		return nil, nil, d.Err
	}
	if n, err = n.Edit(igp.Changes{Roles: data.roles}); err != nil {
		return nil, nil, draft.Named(input.Name, err)
	}
	draft.Announce(n, data.claims)
	return n, d.Notes, nil
}

type routerData struct {
	g      *graph.Graph
	roles  map[graph.NodeID]graph.Role
	claims []prefix.Claim
}

func (r *routerData) add(row tables.RouterRow) error {
	v, err := r.g.FindNode(row.Name)
	if err == nil {
		err = job.NeedRouter(r.g, v)
	}
	if err != nil {
		return err
	}
	switch role, err := draft.ParseRole(row.Role); {
	case draft.IsBlank(row.Role):
	case err != nil:
		return err
	case role == graph.LAN:
		return errors.New("a router cannot become a LAN here; give it that role in the graph's own file")
	default:
		r.roles[v] = role
	}
	for _, target := range row.Announces {
		claim := prefix.Claim{Router: v, Target: target}
		if err := draft.CheckClaim(r.g, claim); err != nil {
			return err
		}
		r.claims = append(r.claims, claim)
	}
	return nil
}
