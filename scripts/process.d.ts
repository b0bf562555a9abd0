// The little of Node that the scripts use. Its full types would change those of the browser's timers.
declare const process: { argv: string[]; exitCode?: number; exit(code: number): never };
