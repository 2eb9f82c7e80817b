# SPDX-License-Identifier: GPL-2.0
obj-m := rondo-iosched.o
rondo-iosched-y := $(patsubst $(src)/%.c,%.o,$(sort $(wildcard $(src)/kernel/*.c $(src)/kernel/core/*.c \
		   $(src)/kernel/core/*/*.c)))

ccflags-y := -I$(obj) -I$(src)/kernel
clean-files := block-private.h btf-declare

$(addprefix $(obj)/,$(rondo-iosched-y)): $(obj)/block-private.h

quiet_cmd_private = GEN     $@
      cmd_private = $(src)/scripts/block-private $(abspath $(objtree)) $(abspath $(srctree)) $@

$(obj)/block-private.h: $(src)/scripts/block-private $(src)/scripts/block-features \
			$(src)/tools/btf_declare/main.cpp $(objtree)/Module.symvers
	$(call cmd,private)
