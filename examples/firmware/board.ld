/* The memory of a small microcontroller. None of it is a heap. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 32K
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4K
}

ENTRY(onReset)

SECTIONS {
  .text : {
    LONG(ORIGIN(RAM) + LENGTH(RAM))
    KEEP(*(.vectors))
    *(.text .text.* .rodata .rodata.*)
  } > FLASH

  .init_array : ALIGN(4) {
    InitializersStart = .;
    KEEP(*(.init_array))
    InitializersEnd = .;
  } > FLASH

  .data : ALIGN(4) {
    DataStart = .;
    *(.data .data.*)
    . = ALIGN(4);
    DataEnd = .;
  } > RAM AT > FLASH
  DataImage = LOADADDR(.data);

  .bss (NOLOAD) : ALIGN(8) {
    ZerosStart = .;
    /* The pool, and the slots of the calls that initialise static variables. */
    FramesStart = .;
    *(.bss.frames .bss.must_elide.slot*)
    FramesEnd = .;
    *(.bss .bss.*)
    . = ALIGN(4);
    ZerosEnd = .;
  } > RAM

  /DISCARD/ : { *(.ARM.exidx*) }
}
