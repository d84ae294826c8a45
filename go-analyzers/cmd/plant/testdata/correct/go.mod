module example.com/correct

go 1.24
