package flow

// Reaches reports whether some path leads from s to other.
func (s *Step) Reaches(other *Step) bool {
	if s.Dominates(other) {
		return true
	}
	seen := map[*block]bool{}
	for work := []*block{s.block}; len(work) > 0; {
		blk := work[len(work)-1]
		work = work[:len(work)-1]
		for _, next := range blk.succs {
			if next.dominates(other.block) {
				return true
			}
			if !seen[next] && next.earliest <= other.block.index {
				seen[next] = true
				work = append(work, next)
			}
		}
	}
	return false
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
func After(steps []*Step) Region { return spread(steps, true) }

// Before returns the steps from which a path leads to one of steps.
func Before(steps []*Step) Region { return spread(steps, false) }

func spread(steps []*Step, forward bool) Region {
	if len(steps) == 0 {
		return Region{}
	}
	r := Region{forward, map[*block]bool{}, map[*block]int{}}
	var work []*block
	for _, step := range steps {
		if edge, ok := r.edge[step.block]; !ok || step.time < edge == forward {
			r.edge[step.block] = step.time
		}
		work = append(work, step.block)
	}
	for len(work) > 0 {
		blk := work[len(work)-1]
		work = work[:len(work)-1]
		neighbours := blk.preds
		if forward {
			neighbours = blk.succs
		}
		for _, next := range neighbours {
			if !r.whole[next] {
				r.whole[next] = true
				work = append(work, next)
			}
		}
	}
	return r
}

// Contains reports whether step lies in r.
func (r Region) Contains(step *Step) bool {
	edge, ok := r.edge[step.block]
	return r.whole[step.block] || ok && step.time != edge && step.time > edge == r.forward
}
