package search_test

import (
	"maps"
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/internal/search"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/tiebreak"
)

// The finder does not search, and must name the same ties as the trees of both tables show.
func TestTheTieFinderAgreesWithTheTrees(t *testing.T) {
	for _, c := range append(corpus.Uniform(), corpus.Case{Name: "torus", Graph: corpus.Must(gen.Torus(7, 8))}) {
		scheme := corpus.Scheme(c.Graph, tiebreak.Options{Weight: corpus.Narrow(c.Graph)})
		s, tree := (*search.Scheme)(scheme), (*search.Tree)(scheme.NewTree())
		l, finder := s.Layout(), s.NewTieFinder()
		for root := range l.Core {
			tree.To(search.Main, root)
			var choices []search.Choice
			for _, v := range tree.Core()[1:] {
				for arc := l.First[v]; arc < l.First[v+1]; arc++ {
					if tree.Hops(l.To[arc]) == tree.Hops(v)-1 {
						choices = append(choices, search.Choice{Node: v, Arc: arc})
					}
				}
			}
			want := map[search.Arc]bool{}
			for _, table := range []search.Table{search.Main, search.Detour} {
				tree.To(table, root)
				weights, ranks := s.Weights(table, search.Leaving), tree.Ranks()
				for _, choice := range choices {
					sum := int64(weights[choice.Arc]) + s.WeightIn(ranks[l.To[choice.Arc]])
					if sum == s.WeightIn(ranks[choice.Node]) && l.Link[choice.Arc] != tree.ParentLink(choice.Node) {
						want[choice.Arc] = true
					}
				}
			}
			got := map[search.Arc]bool{}
			finder.Find(s, root, choices, func(arc search.Arc) { got[arc] = true })
			if !maps.Equal(got, want) {
				t.Fatalf("%s, toward %d: got the ties %v, want %v", c.Name, root, got, want)
			}
		}
	}
}
