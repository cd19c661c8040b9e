package protocol

// The methods in this file read a node's output, after the run.

// Kept returns why the link at a port is kept, or 0 if it is not.
func (p *Program) Kept(port int) Reason { return p.ports[port].kept }

// Weight returns the tie weight of leaving by a port.
func (p *Program) Weight(port int) int32 { return -p.ports[port].weight }

// Source reports whether the node was a source or a centre, and if so the
// number that its tree has in its component.
func (p *Program) Source() (tree int, ok bool) { return p.tree, p.source }

// Sampled reports whether the node was drawn to root a tree.
func (p *Program) Sampled() bool { return !p.source && p.levels >= 0 }

// Leader identifies the node's component.
func (p *Program) Leader() uint64 { return p.ticket }

// Parent returns the port to the node's parent in a tree of its component, or −1 at the root.
func (p *Program) Parent(tree int) int { return int(p.paths[tree].parent) }

// Plan returns the plan that the node followed.
func (p *Program) Plan() Plan { return p.plan }

// Corrections counts the paths that the node had to announce again.
func (p *Program) Corrections() int64 { return p.corrections }

// Ties counts the node's paths that tie with another of the same weight.
func (p *Program) Ties() (ties int64) {
	for i := range p.paths {
		ties += int64(bit(p.paths[i].tied))
	}
	return ties
}

// Depth returns the node's distance from its leader.
func (p *Program) Depth() int { return p.depth }
