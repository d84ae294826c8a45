package learn

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/driver/vetx"
)

// Learned is what the importers of a package need, and what the store keeps of it.
type Learned struct {
	Key       string
	Vetx      []byte // the declarations that were asked for, in which unitchecker finds no facts
	Summaries []byte // a [Table] of what was asked for among the functions that can be called through these

	// Asked and Unasked hold each key of [Names] that has had a say in the above.
	Asked, Unasked []string

	members []types.Object // what is still to be written to Vetx
}

// recall returns what the store has of p, and whether that is enough for names.
func (l *Learner) recall(p *graph.Package, names *Names) (*Learned, bool) {
	key, stored := l.key(p), new(Learned)
	if !l.graph.Store.Get(key, stored) {
		return &Learned{Key: key}, false
	}
	return stored, !slices.ContainsFunc(stored.Unasked, func(key string) bool { return names.has(p.Path(), key) })
}

// summarize works out all but the Vetx of p. It keeps what earlier runs have asked for, so that runs with different
// targets do not undo each other's work.
func (l *Learner) summarize(p *graph.Package, names *Names, isWanted func(*types.Func) bool, earlier *Learned) *Learned {
	learned := &Learned{Key: earlier.Key, Asked: earlier.Asked}
	wasAsked := map[string]bool{}
	for _, key := range earlier.Asked {
		wasAsked[key] = true
	}
	answers := maps.Clone(wasAsked)
	isAsked := func(key string) bool {
		if _, ok := answers[key]; !ok {
			if answers[key] = names.has(p.Path(), key); answers[key] {
				learned.Asked = append(learned.Asked, key)
			} else {
				learned.Unasked = append(learned.Unasked, key)
			}
		}
		return answers[key]
	}

	var newMembers []types.Object
	for _, member := range l.require(p).members(map[string]bool{allMembers: true}) {
		if key := memberKey(member.Name()); isAsked(allMembers) || isAsked(key) {
			learned.members = append(learned.members, member)
			if !wasAsked[allMembers] && !wasAsked[key] {
				newMembers = append(newMembers, member)
			}
		}
	}
	// A field that an edit names is no reason to make an entry again.
	isFieldNamed := func(name string) bool { return names.has(p.Path(), name) }
	wasCovered := func(fn *types.Func) bool { return wasAsked[fn.Name()] }
	added := slices.Concat(
		callable(newMembers, isAsked, isFieldNamed),
		slices.DeleteFunc(callable(learned.members, isAsked, isFieldNamed), wasCovered),
	)
	table := Table{}
	table.Add(earlier.Summaries)
	for _, fn := range added {
		name := nameOf(fn)
		if _, has := table[name]; !has && name != "" && isWanted(fn) {
			table[name] = l.encodedSummary(fn)
		}
	}
	learned.Summaries = table.Text()
	return learned
}

// export completes what summarize has returned. Nothing may be type-checked meanwhile: the exporter writes all that is
// in a package's scope, so the rest has to leave it.
func (l *Learner) export(p *graph.Package, learned *Learned) {
	pkg := l.require(p).types
	scope, asked := pkg.Scope(), types.NewScope(nil, token.NoPos, token.NoPos, "")
	for _, member := range learned.members {
		asked.Insert(member)
	}
	defer func(whole types.Scope) { *scope = whole }(*scope)
	*scope = *asked
	learned.Vetx = must(vetx.Encode(pkg))
}

// encodedSummary returns the summary of fn, as a [Table] holds it.
func (l *Learner) encodedSummary(fn *types.Func) string {
	text, ok := l.encoded.Load(fn)
	if !ok {
		text = encode(l.summary(fn))
		l.encoded.Store(fn, text)
	}
	return text.(string)
}
