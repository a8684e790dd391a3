package network

import "math"

// Every member of a community solves the same flows, and all must get the same bits. The conversions
// in this file keep the compiler from fusing a product with a sum, which some processors would round
// differently. So complex numbers are multiplied and divided only here, never with * and /.

// mul is a·b.
func mul(a, b float64) float64 {
	return float64(a * b)
}

// times is z·x.
func times(z complex128, x float64) complex128 {
	return complex(float64(real(z)*x), float64(imag(z)*x))
}

// product is a·b.
func product(a, b complex128) complex128 {
	return complex(
		float64(real(a)*real(b))-float64(imag(a)*imag(b)),
		float64(real(a)*imag(b))+float64(imag(a)*real(b)),
	)
}

// quotient is a/b.
func quotient(a, b complex128) complex128 {
	return product(a, reciprocal(b))
}

// reciprocal is 1/z.
func reciprocal(z complex128) complex128 {
	return times(conjugate(z), 1/squaredMagnitude(z))
}

func conjugate(z complex128) complex128 {
	return complex(real(z), -imag(z))
}

// magnitude is |z|.
func magnitude(z complex128) float64 {
	return math.Sqrt(squaredMagnitude(z))
}

func squaredMagnitude(z complex128) float64 {
	return float64(real(z)*real(z)) + float64(imag(z)*imag(z))
}

// planeMap is z → direct·z + mirrored·conj(z), which is any real 2×2 matrix. The current of a load
// of constant power follows the conjugate of its voltage, so its derivative is no complex number.
type planeMap struct {
	direct, mirrored complex128
}

func (m planeMap) apply(z complex128) complex128 {
	return product(m.direct, z) + product(m.mirrored, conjugate(z))
}

// after is the map that applies first, and then m.
func (m planeMap) after(first planeMap) planeMap {
	return planeMap{
		direct:   product(m.direct, first.direct) + product(m.mirrored, conjugate(first.mirrored)),
		mirrored: product(m.direct, first.mirrored) + product(m.mirrored, conjugate(first.direct)),
	}
}

func (m planeMap) determinant() float64 {
	return squaredMagnitude(m.direct) - squaredMagnitude(m.mirrored)
}

func (m planeMap) inverse() planeMap {
	scale := 1 / m.determinant()
	return planeMap{direct: times(conjugate(m.direct), scale), mirrored: times(m.mirrored, -scale)}
}

func (m *planeMap) subtract(other planeMap) {
	m.direct -= other.direct
	m.mirrored -= other.mirrored
}
