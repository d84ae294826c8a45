package shapes // with a comment

//line grammar.y:100
func noImports(work, finish step) (err error) {
	defer func() { /*line lexer.l:7:1*/
		err = finish()
	}()
	return work()
}
