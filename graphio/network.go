package graphio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/tables"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/graphio/internal/unpack"
	"github.com/detour/detour/igp"
)

// An Input is a file to read.
type Input struct {
	// Name is what errors call it, and may be "".
	Name   string
	Reader io.Reader
}

// ReadNetwork is [Read] with all else that the input says of the network: areas,
// capacities, shared-risk groups and demands, and from a router's database also prefixes, addresses and segment ids.
//
// Several inputs must be dumps of one network in one protocol, by any vendors.
// They are merged, and the newest copy of each LSA or LSP counts.
func ReadNetwork(inputs []Input, opt Options) (*igp.Network, Report, error) {
	if len(inputs) == 0 {
		return nil, Report{}, errors.New("there is nothing to read")
	}
	first := inputs[0]
	in, err := open(&first, &opt, tables.HoldsLinks)
	if err != nil {
		return nil, Report{}, err
	}
	defer in.Close()
	format, err := choose(in.Head, opt)
	if err == nil && len(inputs) > 1 && !format.Merges {
		err = fmt.Errorf("only routers' databases can be merged, and this is %s", format.Name)
	}
	if err == nil && opt.Ends != "" && format.Name != tables.CSV.Name && format.Name != tables.EdgeList.Name {
		err = fmt.Errorf("Options.Ends picks the columns of a table, and this is %s", format.Name)
	}
	if err == nil && opt.Topology == draft.IPv6 && !format.Merges {
		err = fmt.Errorf("Options.Topology picks a topology of IS-IS, and this is %s", format.Name)
	}
	if err != nil {
		return nil, Report{}, draft.Named(first.Name, err)
	}

	d := newDraft(first, in, format, opt)
	defer d.Close()
	for _, other := range inputs[1:] {
		d.Others = append(d.Others, draft.Input(other))
	}
	format.Read(d)
	n := d.Finish()
	if d.Err != nil {
		return nil, Report{Format: Format(format.Name)}, d.Err
	}
	report := Report{Format: Format(format.Name), SelfLoops: d.SelfLoops, Notes: d.Notes, Caveats: d.Caveats}
	if len(d.Traffic.List) > 0 {
		report.DemandNotes, report.DemandsErr = finishDemands(d, n)
	}
	return n, report, nil
}

// open checks the options, and returns the text of a file that is not empty. It adds to the input's name
// that of any member or sheet. Of several sheets it takes the one that isLikely picks.
func open(input *Input, opt *Options, isLikely func(text.Head) bool) (*text.Reader, error) {
	if err := opt.check(); err != nil {
		return nil, draft.Named(input.Name, err)
	}
	in, err := text.Open(input.Reader, opt.Encoding, unpack.Choice{
		Member: opt.Member, Sheet: opt.Sheet, IsLikely: func(start []byte) bool { return isLikely(text.Head{Text: start, Whole: true}) },
	})
	if err != nil {
		return nil, draft.Named(input.Name, err)
	}
	if in.File.Part != "" {
		input.Name = strings.TrimSpace(fmt.Sprintf("%s (%.80q)", input.Name, in.File.Part))
	}
	if in.Head.Whole && len(bytes.TrimSpace(in.Head.Text)) == 0 {
		in.Close()
		return nil, draft.Named(input.Name, errors.New("the file is empty"))
	}
	return in, nil
}

func newDraft(input Input, in *text.Reader, format draft.Format, opt Options) *draft.Draft {
	d := draft.New(in, format, opt.settings())
	d.Name = input.Name
	switch {
	case in.File.IsGuess && in.File.IsSheet:
		d.Caveat("read the sheet %.80q, and no other (Options.Sheet picks another)", in.File.Part)
	case in.File.IsGuess:
		d.Note("read %.80q from the archive (Options.Member picks another)", in.File.Part)
	}
	return d
}

func (o *Options) settings() draft.Settings {
	return draft.Settings{
		Format: string(o.Format), Cost: o.Cost, Records: o.Records, Encoding: o.Encoding,
		Header: o.Header, Delimiter: o.Delimiter, Decimal: o.Decimal, Instance: o.Instance, Topology: o.Topology, Rates: o.Rates, Ends: o.Ends,
	}
}

// ReadGroups reads a table with the columns link and srlg, and returns n with its links in
// those shared-risk groups too, and any notes. Several groups are separated by blanks or semicolons. Of
// the options it takes only the encoding, the member and the sheet.
func ReadGroups(input Input, n *igp.Network, opt Options) (*igp.Network, []string, error) {
	in, err := open(&input, &opt, tables.HoldsGroups)
	if err != nil {
		return nil, nil, err
	}
	defer in.Close()
	grouped := *n
	grouped.Links = draft.Pad(slices.Clone(n.Links), n.Graph.NumLinks(), igp.Link{})
	d := newDraft(input, in, draft.Format{}, Options{})
	tables.ReadGroups(d, func(name string, groups []string) error {
		l, err := n.Graph.FindLink(name)
		if err == nil {
			grouped.Links[l].Groups = draft.JoinGroups(grouped.Links[l].Groups, groups)
		}
		return err
	})
	if d.Err != nil {
		return nil, nil, d.Err
	}
	return &grouped, d.Notes, nil
}

// WriteNetwork is [Write] with the capacities, the shared-risk groups, the areas, and what routers were said to announce,
// unless f is [EdgeList]. It leaves out a database's prefixes, addresses and segment ids, and the demands. It gives a
// link that is in both levels of IS-IS only the metrics that the whole graph has.
func WriteNetwork(w io.Writer, n *igp.Network, f Format) error {
	format, err := lookUp(f)
	if err != nil {
		return err
	}
	if format.Write == nil {
		return fmt.Errorf("%s can be read but not written; the formats to write are %s", f, formatNames(true))
	}
	out := bufio.NewWriterSize(w, 64<<10)
	if err := format.Write(out, n); err != nil {
		return err
	}
	return out.Flush()
}
