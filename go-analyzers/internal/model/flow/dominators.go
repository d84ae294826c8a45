package flow

import "slices"

// orderBlocks lists the blocks that entry leads to, and forgets all that cannot be reached.
func (fn *Func) orderBlocks(entry *block) {
	seen := map[*block]bool{}
	var visit func(*block)
	visit = func(blk *block) {
		seen[blk] = true
		for _, next := range slices.Backward(blk.succs) {
			if !seen[next] {
				visit(next)
			}
		}
		fn.blocks = append(fn.blocks, blk)
	}
	visit(entry)
	slices.Reverse(fn.blocks)
	for i, blk := range fn.blocks {
		blk.index, blk.earliest = i, i
		blk.preds = slices.DeleteFunc(blk.preds, func(pred *block) bool { return !pred.reached })
	}
	for changed := true; changed; {
		changed = false
		for _, blk := range slices.Backward(fn.blocks) {
			for _, next := range blk.succs {
				if next.earliest < blk.earliest {
					blk.earliest, changed = next.earliest, true
				}
			}
		}
	}

	fn.Steps = slices.DeleteFunc(fn.Steps, func(step *Step) bool { return !step.block.reached })
	fn.Defers = slices.DeleteFunc(fn.Defers, func(d *Defer) bool { return !d.Step.block.reached })
	for _, step := range fn.Steps {
		if step.Kind == Return {
			fn.Returns = append(fn.Returns, step)
		}
	}
}

// findDominators builds the dominator tree and frontiers by the iterative method of Cooper, Harvey and Kennedy,
// and gives each step its time in a walk of that tree.
func (fn *Func) findDominators() {
	entry := fn.blocks[0]
	entry.idom = entry
	for _, blk := range fn.blocks {
		// Taking the latest first makes a join of many cases climb their chain once, not once for each.
		slices.SortFunc(blk.preds, func(a, b *block) int { return b.index - a.index })
	}
	for changed := true; changed; {
		changed = false
		for _, blk := range fn.blocks[1:] {
			var idom *block
			for _, pred := range blk.preds {
				if pred.idom != nil {
					idom = commonDominator(idom, pred)
				}
			}
			if idom != blk.idom {
				blk.idom, changed = idom, true
			}
		}
	}
	for _, blk := range fn.blocks[1:] {
		blk.idom.children = append(blk.idom.children, blk)
		for _, runner := range blk.preds {
			for runner != blk.idom && (len(runner.frontier) == 0 || runner.frontier[len(runner.frontier)-1] != blk) {
				runner.frontier = append(runner.frontier, blk)
				runner = runner.idom
			}
		}
	}
	number(entry, 1)
}

func commonDominator(a, b *block) *block {
	for a != nil && a != b {
		if a.index > b.index {
			a = a.idom
		} else {
			b = b.idom
		}
	}
	return b
}

func number(blk *block, time int) int {
	blk.enter = time
	for _, step := range blk.steps {
		time++
		step.time = time
	}
	for _, child := range blk.children {
		time = number(child, time+1)
	}
	blk.leave = time + 1
	return blk.leave
}

func (blk *block) dominates(other *block) bool {
	return blk.enter <= other.enter && other.enter < blk.leave
}

// Dominates reports whether every path to other passes s first.
func (s *Step) Dominates(other *Step) bool {
	return s.time < other.time && other.time < s.block.leave
}
