package network

// times is z·x. The conversions keep the compiler from fusing a product with a sum, which some
// processors would round differently.
func times(z complex128, x float64) complex128 {
	return complex(float64(real(z)*x), float64(imag(z)*x))
}
