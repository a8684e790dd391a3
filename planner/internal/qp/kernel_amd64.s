//go:build !purego

#include "textflag.h"

// These do what the portable kernels in kernel.go do, four numbers at a time.
// They check no bounds.

// func takeColumnAVX(front, column []float64, index int) float64
TEXT ·takeColumnAVX(SB), NOSPLIT, $0-64
	MOVQ   front_base+0(FP), DI
	MOVQ   column_base+24(FP), SI
	MOVQ   column_len+32(FP), CX
	MOVQ   index+48(FP), AX
	SHLQ   $3, CX                 // CX is the bytes in a row.
	MOVQ   AX, R8
	IMULQ  CX, R8
	ADDQ   DI, R8                 // R8 is the start of the row.
	LEAQ   (DI)(AX*8), R9         // R9 walks down the column.
	XORQ   BX, BX                 // BX walks along the row, in bytes.
	XORQ   DX, DX                 // DX and Y7 stay 0.
	VXORPD Y7, Y7, Y7

next:
	// Gather four entries of the column, and store their sum with four of the row.
	LEAQ        (R9)(CX*2), R10
	VMOVSD      (R9), X0
	VMOVHPD     (R9)(CX*1), X0, X0
	VMOVSD      (R10), X1
	VMOVHPD     (R10)(CX*1), X1, X1
	VINSERTF128 $1, X1, Y0, Y0
	VADDPD      (R8)(BX*1), Y0, Y0
	VMOVUPD     Y0, (SI)(BX*1)

	// Clear those entries of the front.
	VMOVUPD Y7, (R8)(BX*1)
	MOVQ    DX, (R9)
	MOVQ    DX, (R9)(CX*1)
	MOVQ    DX, (R10)
	MOVQ    DX, (R10)(CX*1)

	LEAQ (R10)(CX*2), R9
	ADDQ $32, BX
	CMPQ BX, CX
	JLT  next

	// Move the diagonal entry from the column to the result.
	MOVQ (SI)(AX*8), R8
	MOVQ DX, (SI)(AX*8)
	MOVQ R8, ret+56(FP)
	VZEROUPPER
	RET

// func addToRowsAVX(front, column []float64, rows []int32, coefs []float64)
TEXT ·addToRowsAVX(SB), NOSPLIT, $0-96
	MOVQ front_base+0(FP), DI
	MOVQ column_base+24(FP), SI
	MOVQ column_len+32(FP), CX
	MOVQ rows_base+48(FP), R8
	MOVQ rows_len+56(FP), R9
	MOVQ coefs_base+72(FP), R10
	SHLQ $3, CX                 // CX is the bytes in a row.
	XORQ AX, AX                 // AX is k.
	JMP  more

row:
	MOVLQSX      (R8)(AX*4), DX
	VBROADCASTSD (R10)(AX*8), Y0 // Y0 is coefs[k], four times.
	IMULQ        CX, DX
	ADDQ         DI, DX          // DX is the start of the row rows[k].
	XORQ         BX, BX          // BX walks along the row, in bytes.

next:
	// Multiply and add apart: a fused multiply-add would round differently.
	VMULPD  (SI)(BX*1), Y0, Y1
	VADDPD  (DX)(BX*1), Y1, Y1
	VMOVUPD Y1, (DX)(BX*1)
	ADDQ    $32, BX
	CMPQ    BX, CX
	JLT     next
	INCQ    AX

more:
	CMPQ AX, R9
	JLT  row
	VZEROUPPER
	RET
