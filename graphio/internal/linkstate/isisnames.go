package linkstate

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// Routers know each other by system ID, but dumps show hostnames in their place, and
// some only the start of a long one. So before LSPs can be merged or linked, each system
// needs an id, and each neighbour that of its system. The id is the system ID if
// any dump gives that away, and is otherwise made from the hostname.

func isSystemID(name string) bool { return compile(`{system}$`).match(name) != nil }

// identify gives every system an id.
func (db *isisDatabase) identify() {
	for _, l := range db.listings {
		for _, s := range l.systems {
			if isSystemID(s.shown) {
				s.id = s.shown
			}
		}
		if l.byFRR {
			db.alignWithIDs(l)
		}
	}
	db.inventIDs()
}

// resolveNeighbours names every neighbour by the id of its system.
func (db *isisDatabase) resolveNeighbours() {
	everywhere := make(directory)
	for _, l := range db.listings {
		everywhere.add(l.systems)
	}
	for _, l := range db.listings {
		r := resolver{db: db, listing: l, own: make(directory), everywhere: everywhere}
		r.own.add(l.systems)
		r.resolveAll()
	}
}

// inventIDs is for the systems whose listings do not give their IDs. Another listing may.
func (db *isisDatabase) inventIDs() {
	idsByName := make(map[string][]string)
	namesByShown := make(map[string][]string)
	note := func(table map[string][]string, key, value string) {
		// Two values are enough to show that a key is ambiguous.
		if list := table[key]; value != "" && len(list) < 2 && !slices.Contains(list, value) {
			table[key] = append(list, value)
		}
	}
	for id, name := range db.hostnames {
		note(idsByName, name, id)
	}
	for _, l := range db.listings {
		for _, s := range l.systems {
			note(idsByName, s.name(), s.id)
			note(namesByShown, s.shown, s.hostname)
		}
	}
	for _, l := range db.listings {
		namesakes := make(map[string]int)
		for _, s := range l.systems {
			if names := namesByShown[s.shown]; s.hostname == "" && len(names) == 1 {
				s.hostname = names[0]
			}
			if s.hasStart() {
				namesakes[s.name()]++
			}
		}
		for i, s := range l.systems {
			switch ids := idsByName[s.name()]; {
			case s.id != "":
			case namesakes[s.name()] > 1 || len(ids) > 1:
				s.id = "unlisted-" + strconv.Itoa(i+1)
			case len(ids) == 1:
				s.id = ids[0]
			default:
				s.id = "unlisted-" + strconv.QuoteToASCII(s.name())
			}
		}
	}
}

// hasStart reports whether s has the first fragment of the router's own LSP.
func (s *system) hasStart() bool {
	return s.lsps[0].pseudonode == ownNode && s.lsps[0].fragment == firstFragment
}

// A directory holds the systems that each name may stand for, with one entry for each id.
type directory map[string]map[string]*system

func (d directory) add(systems []*system) {
	for _, s := range systems {
		for _, name := range []string{s.shown, s.hostname} {
			if d[name] == nil {
				d[name] = make(map[string]*system, 1)
			}
			if d[name][s.id] == nil {
				d[name][s.id] = s
			}
		}
	}
}

// A resolver finds the systems that the neighbours in one listing stand for.
type resolver struct {
	db              *isisDatabase
	listing         *listing
	own, everywhere directory

	// These are made when a name first fits several systems.
	byAddress map[netip.Addr]*system
	bySubnet  map[netip.Prefix][]*system
}

func (r *resolver) resolveAll() {
	// Settling a doubt looks at other systems' reports as they were printed, so none changes before the end.
	ids := make(map[*report]string)
	for _, s := range r.listing.systems {
		doubtful := make(map[doubt][]*report)
		for _, l := range s.lsps {
			for _, entry := range l.reports {
				if id, sure := r.lookUp(entry.neighbour); sure {
					ids[entry] = id
				} else {
					key := doubt{l.pseudonode, entry.neighbour, entry.pseudonode, entry.style}
					doubtful[key] = append(doubtful[key], entry)
				}
			}
		}
		for key, reports := range doubtful {
			r.settle(s, key, reports, ids)
		}
	}
	for entry, id := range ids {
		entry.neighbour = id
		entry.labels = r.resolveLabels(entry.labels)
	}
}

func (r *resolver) resolveLabels(byName map[string]uint32) map[string]uint32 {
	if byName == nil {
		return nil
	}
	byID := make(map[string]uint32, len(byName))
	for name, label := range byName {
		if name == "" {
			byID[""] = label
		} else if id, sure := r.lookUp(name); sure {
			byID[id] = label
		}
	}
	return byID
}

func (r *resolver) candidates(name string) map[string]*system {
	if found := r.own[name]; found != nil {
		return found
	}
	return r.everywhere[name]
}

// lookUp returns the id that a name stands for, unless it fits several. A name with no LSP stays as it is.
func (r *resolver) lookUp(name string) (id string, sure bool) {
	candidates := r.candidates(name)
	if len(candidates) == 0 || isSystemID(name) {
		return name, true
	}
	for id = range candidates {
		break
	}
	return id, len(candidates) == 1
}

// A doubt is a name that fits several systems, as one node of a system lists it in one style.
type doubt struct {
	from             string // the pseudonode that lists it
	name, pseudonode string
	style            style
}

// settle picks a system for each of the reports of a doubt: by the far end's address, or by a subnet
// that the two share, or else because just so many list s in turn. Failing that it refuses the dump.
func (r *resolver) settle(s *system, d doubt, reports []*report, ids map[*report]string) {
	r.index()
	candidates := r.candidates(d.name)
	links := r.linksBySubnet(s, d)
	var open []*report
	for _, entry := range reports {
		fits := func(l sharedSubnet) bool { return l.metric == entry.metric || d.style > narrowStyle }
		if far := r.byAddress[entry.remote]; far != nil && candidates[far.id] != nil {
			ids[entry] = far.id
		} else if i := slices.IndexFunc(links, fits); i >= 0 && d.style != riskStyle {
			ids[entry] = links[i].far.id
			links = slices.Delete(links, i, i+1)
		} else {
			open = append(open, entry)
		}
	}
	// The other styles do not decide which links there are.
	if len(open) == 0 || d.style > narrowStyle {
		return
	}
	listers := r.listers(s, d)
	for _, entry := range reports {
		if i := slices.Index(listers, ids[entry]); i >= 0 {
			listers = slices.Delete(listers, i, i+1)
		}
	}
	alike := !slices.ContainsFunc(open, func(entry *report) bool { return entry.metric != open[0].metric })
	if len(listers) != len(open) || !alike && listers[0] != listers[len(listers)-1] {
		r.db.FailAt(0, "%.60q lists the neighbour %.60q, which is how this dump shows %d routers, and nothing says which it is; "+
			"use a form of the command that prints addresses, or a router that prints whole hostnames", s.name(), d.name, len(candidates))
		return
	}
	for i, entry := range open {
		ids[entry] = listers[i]
	}
}

func (r *resolver) index() {
	if r.byAddress != nil {
		return
	}
	r.byAddress = make(map[netip.Addr]*system)
	r.bySubnet = make(map[netip.Prefix][]*system)
	for _, s := range r.listing.systems {
		for _, l := range s.lsps {
			for _, entry := range l.reports {
				if entry.address.IsValid() {
					r.byAddress[entry.address] = s
				}
			}
			for subnet := range l.subnets {
				r.bySubnet[subnet] = append(r.bySubnet[subnet], s)
			}
		}
	}
}

// A sharedSubnet is one that only two routers advertise, with the metric that the first gives it.
type sharedSubnet struct {
	far    *system
	metric int64
}

// linksBySubnet returns the subnets that s shares with just one of a doubt's candidates, if the doubt is of a point-to-point link.
func (r *resolver) linksBySubnet(s *system, d doubt) (links []sharedSubnet) {
	if d.from != ownNode || d.pseudonode != ownNode {
		return nil
	}
	for _, l := range s.lsps {
		for subnet, metric := range l.subnets {
			sharers := r.bySubnet[subnet]
			if len(sharers) != 2 || subnet.IsSingleIP() {
				continue
			}
			for _, far := range sharers {
				if far != s && r.candidates(d.name)[far.id] != nil && timesListing(far, s, d) > 0 {
					links = append(links, sharedSubnet{far, metric})
				}
			}
		}
	}
	slices.SortFunc(links, func(a, b sharedSubnet) int { return strings.Compare(a.far.id, b.far.id) })
	return links
}

// maxNamesakes bounds the candidates that are asked one by one, which keeps the time linear.
const maxNamesakes = 64

// listers returns, in order, the id of each of a doubt's candidates as often as it lists s in turn.
func (r *resolver) listers(s *system, d doubt) (ids []string) {
	candidates := r.candidates(d.name)
	if len(candidates) > maxNamesakes {
		return nil
	}
	for id, far := range candidates {
		if id != s.id || d.from != d.pseudonode {
			ids = append(ids, slices.Repeat([]string{id}, timesListing(far, s, d))...)
		}
	}
	slices.Sort(ids)
	return ids
}

// timesListing counts the reports of far that may be the opposites of those of a doubt of s.
func timesListing(far, s *system, d doubt) int {
	var byStyle [ipv6Style]int
	for _, l := range far.lsps {
		for _, entry := range l.reports {
			named := entry.neighbour == s.shown || entry.neighbour == s.hostname || entry.neighbour == s.id
			if named && l.pseudonode == d.pseudonode && entry.pseudonode == d.from && entry.style < ipv6Style {
				byStyle[entry.style]++
			}
		}
	}
	return slices.Max(byStyle[:])
}
