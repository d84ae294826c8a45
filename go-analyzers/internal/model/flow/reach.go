package flow

import "govet-defer/go-analyzers/internal/model/code"

// Reaches reports whether some path leads from s to other.
func (s *Step) Reaches(other *Step) bool {
	onward := func(blk *block) []*block {
		if blk.earliest > other.block.index {
			return nil
		}
		return blk.succs
	}
	arrives := func(blk *block) bool { return blk.dominates(other.block) }
	return s.Dominates(other) || code.Any(code.Reachable(onward, s.block.succs...), arrives)
}

// ReachesAvoiding reports whether some path leads from s to a step for which goal holds, and passes none for which
// avoid does.
func (s *Step) ReachesAvoiding(goal, avoid func(*Step) bool) bool {
	seen := map[*block]bool{}
	var search func(blk *block, after int) bool
	search = func(blk *block, after int) bool {
		for _, step := range blk.steps {
			if step.time > after && (avoid(step) || goal(step)) {
				return !avoid(step)
			}
		}
		for _, next := range blk.succs {
			if !seen[next] {
				if seen[next] = true; search(next, 0) {
					return true
				}
			}
		}
		return false
	}
	return search(s.block, s.time)
}

// A Region is a set of a function's steps. The zero Region is empty.
type Region struct {
	forward bool
	whole   map[*block]bool
	edge    map[*block]int // the time at which the region begins or ends inside a block
}

// After returns the steps to which a path leads from one of steps.
func After(steps []*Step) Region {
	return spread(steps, true, func(blk *block) []*block { return blk.succs })
}

// Before returns the steps from which a path leads to one of steps.
func Before(steps []*Step) Region {
	return spread(steps, false, func(blk *block) []*block { return blk.preds })
}

func spread(steps []*Step, forward bool, neighbours func(*block) []*block) Region {
	r := Region{forward, map[*block]bool{}, map[*block]int{}}
	var starts []*block
	for _, step := range steps {
		if edge, ok := r.edge[step.block]; !ok || step.time < edge == forward {
			r.edge[step.block] = step.time
		}
		starts = append(starts, neighbours(step.block)...)
	}
	for blk := range code.Reachable(neighbours, starts...) {
		r.whole[blk] = true
	}
	return r
}

// Contains reports whether step lies in r.
func (r Region) Contains(step *Step) bool {
	edge, ok := r.edge[step.block]
	return r.whole[step.block] || ok && step.time != edge && step.time > edge == r.forward
}
