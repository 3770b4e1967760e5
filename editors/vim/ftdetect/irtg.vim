autocmd BufNewFile,BufRead *.irtg setfiletype irtg
