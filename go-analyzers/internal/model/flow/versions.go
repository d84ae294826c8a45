package flow

import (
	"go/types"
	"slices"
	"sort"
)

// A moment is the time from which a variable has a version, up to its next moment.
type moment struct {
	time    int
	version *Step
}

// linkVersions adds the joins, and points each step at the version of its variable that it finds in place.
func (fn *Func) linkVersions() {
	for _, step := range fn.Steps {
		if step.Var == nil {
			continue
		}
		v := fn.variables[step.Var]
		if v == nil {
			v = &variable{Var: step.Var, entry: &Step{Kind: Entry, Var: step.Var, block: fn.blocks[0]}}
			v.timeline = []moment{{0, v.entry}}
			fn.variables[step.Var] = v
			fn.order = append(fn.order, v)
		}
		v.steps = append(v.steps, step)
	}
	for _, v := range fn.order {
		v.placeJoins()
	}
	fn.rename(fn.blocks[0])
}

func (v *variable) placeJoins() {
	// Outside its scope a variable matters only to a deferred call.
	var scope *block
	if v.steps[0].Declares && !slices.ContainsFunc(v.steps, func(s *Step) bool { return s.Kind == Watch }) {
		scope = v.steps[0].block
	}
	var work []*block
	for _, step := range v.steps {
		if step.Kind != Load && len(step.block.frontier) > 0 {
			work = append(work, step.block)
		}
	}
	work = slices.Compact(work)
	for len(work) > 0 {
		blk := work[len(work)-1]
		work = work[:len(work)-1]
		for _, meet := range blk.frontier {
			placed := len(meet.joins) > 0 && meet.joins[len(meet.joins)-1].Var == v.Var
			if !placed && (scope == nil || scope != meet && scope.dominates(meet)) {
				meet.joins = append(meet.joins, &Step{Kind: Join, Var: v.Var, block: meet, time: meet.enter})
				work = append(work, meet)
			}
		}
	}
}

func (v *variable) current() *Step { return v.timeline[len(v.timeline)-1].version }

func (fn *Func) rename(blk *block) {
	var replaced []*Step
	begin := func(version *Step) {
		v := fn.variables[version.Var]
		replaced = append(replaced, v.current())
		v.timeline = append(v.timeline, moment{version.time, version})
	}
	for _, join := range blk.joins {
		begin(join)
	}
	for _, step := range blk.steps {
		if step.Var != nil {
			step.Prev = []*Step{fn.variables[step.Var].current()}
			if step.Kind != Load {
				begin(step)
			}
		}
	}
	for _, next := range blk.succs {
		for _, join := range next.joins {
			version := fn.variables[join.Var].current()
			if len(join.Prev) == 0 || join.Prev[len(join.Prev)-1] != version {
				join.Prev = append(join.Prev, version)
			}
		}
	}
	for _, child := range blk.children {
		fn.rename(child)
	}
	for _, version := range slices.Backward(replaced) {
		v := fn.variables[version.Var]
		if last := &v.timeline[len(v.timeline)-1]; last.time == blk.leave {
			last.version = version
		} else {
			v.timeline = append(v.timeline, moment{blk.leave, version})
		}
	}
}

// VersionAt returns the version that v has just before step, or nil if fn does not mention v.
func (fn *Func) VersionAt(v *types.Var, step *Step) *Step {
	history := fn.variables[v]
	if history == nil {
		return nil
	}
	next := sort.Search(len(history.timeline), func(i int) bool { return history.timeline[i].time >= step.time })
	return history.timeline[next-1].version
}

// VersionOf is [Func.VersionAt] for a variable that fn may have captured. It also returns the function that declares v.
func (fn *Func) VersionOf(v *types.Var, step *Step) (*Func, *Step) {
	for inner := fn; !fn.Owns(v); inner = fn {
		if fn = fn.Parent; fn == nil {
			return nil, nil
		}
		i := slices.IndexFunc(fn.StepsOf(v), func(s *Step) bool { return s.Node == inner.Node })
		if i < 0 {
			return nil, nil
		}
		step = fn.StepsOf(v)[i]
	}
	return fn, fn.VersionAt(v, step)
}
