//go:build !purego

#include "textflag.h"

// These do what the portable kernels do, four numbers at a time, and check no bounds.

// func takeColumnAVX(front, column []float64, slot int) float64
TEXT ·takeColumnAVX(SB), NOSPLIT, $0-64
	MOVQ   front_base+0(FP), DI
	MOVQ   column_base+24(FP), SI
	MOVQ   column_len+32(FP), CX
	MOVQ   slot+48(FP), AX
	SHLQ   $3, CX                 // bytes in a row
	MOVQ   AX, R8
	IMULQ  CX, R8
	ADDQ   DI, R8                 // the slot's row
	LEAQ   (DI)(AX*8), R9         // down the slot's column
	XORQ   BX, BX
	XORQ   DX, DX
	VXORPD Y7, Y7, Y7

next:
	LEAQ        (R9)(CX*2), R10
	VMOVSD      (R9), X0
	VMOVHPD     (R9)(CX*1), X0, X0
	VMOVSD      (R10), X1
	VMOVHPD     (R10)(CX*1), X1, X1
	VINSERTF128 $1, X1, Y0, Y0
	VADDPD      (R8)(BX*1), Y0, Y0
	VMOVUPD     Y0, (SI)(BX*1)
	VMOVUPD     Y7, (R8)(BX*1)
	MOVQ        DX, (R9)
	MOVQ        DX, (R9)(CX*1)
	MOVQ        DX, (R10)
	MOVQ        DX, (R10)(CX*1)
	LEAQ        (R10)(CX*2), R9
	ADDQ        $32, BX
	CMPQ        BX, CX
	JLT         next

	MOVQ (SI)(AX*8), R8
	MOVQ DX, (SI)(AX*8)
	MOVQ R8, ret+56(FP)
	VZEROUPPER
	RET

// func addToRowsAVX(front, column []float64, slots []int32, coef []float64)
TEXT ·addToRowsAVX(SB), NOSPLIT, $0-96
	MOVQ front_base+0(FP), DI
	MOVQ column_base+24(FP), SI
	MOVQ column_len+32(FP), CX
	MOVQ slots_base+48(FP), R8
	MOVQ slots_len+56(FP), R9
	MOVQ coef_base+72(FP), R10
	SHLQ $3, CX
	XORQ AX, AX
	JMP  more

row:
	MOVLQSX      (R8)(AX*4), DX
	VBROADCASTSD (R10)(AX*8), Y0
	IMULQ        CX, DX
	ADDQ         DI, DX
	XORQ         BX, BX

next:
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
