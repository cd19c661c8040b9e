package congest_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/detour/detour/congest"
	"github.com/detour/detour/gen"
	"github.com/detour/detour/internal/testing/corpus"
)

type step func(*congest.Node, []congest.Delivery)

func (s step) Step(node *congest.Node, inbox []congest.Delivery) { s(node, inbox) }

// onRing runs a step function on 16 nodes, whose links carry 32 bits.
func onRing(ctx context.Context, s step) (congest.Stats, error) {
	return congest.Run(ctx, corpus.Must(gen.Ring(16)), nil, func() congest.Program { return s }, congest.Options{})
}

func message(value uint64, width int) *congest.Message {
	var m congest.Message
	m.Put(value, width)
	return &m
}

func TestBreakingTheRulesIsAnError(t *testing.T) {
	for want, act := range map[string]func(*congest.Node){
		"sent 33 bits":       func(n *congest.Node) { n.Send(0, message(0, 33)) },
		"sent 0 bits":        func(n *congest.Node) { n.Send(0, message(0, 0)) },
		"twice on port 1":    func(n *congest.Node) { n.Send(1, message(0, 1)); n.Send(1, message(0, 1)) },
		"does not fit":       func(n *congest.Node) { n.Send(0, message(4, 2)) },
		"on port 2":          func(n *congest.Node) { n.Send(2, message(0, 1)) },
		"to wake in round 0": func(n *congest.Node) { n.WakeAt(0) },
		"has not halted":     func(n *congest.Node) { n.Send(0, message(0, 32)) },
	} {
		_, err := onRing(t.Context(), func(n *congest.Node, _ []congest.Delivery) {
			if n.Round() == 0 {
				act(n)
			}
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, not %q", err, want)
		}
	}
}

func TestSilentRoundsCountAndCostNothing(t *testing.T) {
	const late = 1 << 50
	got, err := onRing(t.Context(), func(n *congest.Node, inbox []congest.Delivery) {
		switch n.Round() {
		case 0:
			n.Phase("wait")
			n.WakeAt(late)
		case late:
			n.Phase("talk")
			m := message(5, 3)
			m.Take(2) // how far the sender has read must not travel
			n.Send(0, m)
			n.Send(1, m)
		default:
			if len(inbox) != 2 || inbox[0].Port+inbox[1].Port != 1 || inbox[0].Message.Take(3) != 5 {
				t.Errorf("received %+v", inbox)
			}
			n.Halt()
		}
	})
	want := congest.Stats{
		Rounds: late + 1, Messages: 32, Bits: 96, BandwidthBits: 32, MaxLinkBits: 3, BusiestLink: 0, BusiestMessages: 2,
		Phases: []congest.Phase{{Name: "wait", Rounds: late}, {Name: "talk", Rounds: 1, Messages: 32}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestTheContextStopsAnEndlessProtocol(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := onRing(ctx, func(n *congest.Node, _ []congest.Delivery) {
		if n.WakeAt(n.Round() + 2); n.Round() == 100 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestFieldsComeBackAsTheyWerePut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		var m congest.Message
		var fields [][2]uint64
		for width := random.Uint64N(65); m.Len()+int(width) <= 256; width = random.Uint64N(65) {
			value := random.Uint64() >> (64 - width)
			m.Put(value, int(width))
			fields = append(fields, [2]uint64{value, width})
		}
		for _, f := range append(fields, [2]uint64{0, 1}) {
			if got := m.Take(int(f[1])); got != f[0] {
				t.Fatalf("took %d from %v", got, fields)
			}
		}
	}
}
