package safety

var _ = comparedOnAnotherPlatform() != errEmpty
