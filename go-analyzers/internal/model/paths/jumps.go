package paths

import (
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/cfg"

	"govet-defer/go-analyzers/internal/model/code"
)

// addJumps makes a node of each break and continue, which package cfg only turns into edges.
func addJumps(body *ast.BlockStmt, blocks []*cfg.Block) {
	var starts, after map[ast.Node]*cfg.Block // the block in which a list of statements starts, or goes on after a node
	for n := range code.Own[ast.Node](body) {
		list := code.Statements(n)
		if len(list) == 0 {
			continue
		}
		jump, ok := list[len(list)-1].(*ast.BranchStmt)
		if !ok || jump.Tok != token.BREAK && jump.Tok != token.CONTINUE {
			continue
		}
		if starts == nil {
			starts, after = indexBlocks(blocks)
		}
		block := starts[n]
		if len(list) > 1 {
			block = after[list[len(list)-2]]
		}
		if block != nil && len(block.Succs) == 1 {
			block.Nodes = append(block.Nodes, jump)
		}
	}
}

func indexBlocks(blocks []*cfg.Block) (starts, after map[ast.Node]*cfg.Block) {
	starts, after = map[ast.Node]*cfg.Block{}, map[ast.Node]*cfg.Block{}
	for _, block := range blocks {
		switch block.Kind {
		case cfg.KindIfThen:
			starts[block.Stmt.(*ast.IfStmt).Body] = block
		case cfg.KindIfElse:
			starts[block.Stmt.(*ast.IfStmt).Else] = block
		case cfg.KindSwitchCaseBody, cfg.KindSelectCaseBody:
			starts[block.Stmt] = block
		case cfg.KindIfDone, cfg.KindForDone, cfg.KindRangeDone, cfg.KindSwitchDone, cfg.KindSelectDone:
			after[block.Stmt] = block
		}
		if len(block.Nodes) > 0 {
			after[block.Nodes[len(block.Nodes)-1]] = block
		}
	}
	return starts, after
}
