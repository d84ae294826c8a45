package a

func testOfTheHelper() {
	var err error
	forward(&err)
}
