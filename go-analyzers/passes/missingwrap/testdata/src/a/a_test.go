package a

func inATest() (err error) { return try() }
