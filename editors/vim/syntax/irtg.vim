" Syntax highlighting for .irtg grammars. Of two items that begin at one place, Vim takes the one defined later.
scriptencoding utf-8

if exists('b:current_syntax')
  finish
endif

let s:first = '%([0-9A-Za-z_*$@+]|[^\x01-\x7f°\u00a0\ufeff])'
let s:part = '%(' . s:first . '|[./<>-])'
let s:bare = s:first . s:part . '*'
let s:name = '%(' . s:bare . '|%(''[^'']*'')+|%("[^"]*")+)'
let s:end = s:part . '@!'
let s:arrow = '\s*[!°]?\s*-\>'
" No word is reserved, so one begins a statement only at the start of a line, and only if it is no nonterminal or call.
let s:start = '%(^\s*%(%(private|replace)\s+)?)@40<='
let s:alone = s:end . '%(\s*%([!°(,)]|-\>))@!'
let s:statements = 'interpretation|feature|include|fallback|module|warning|remove|weights|macro|condition|table'

" Very magic, and between delimiters that no pattern has.
function! s:Pattern(pattern) abort
  return '#\v' . a:pattern . '#'
endfunction

function! s:Match(group, pattern, options) abort
  execute 'syntax match' a:group s:Pattern(a:pattern) a:options
endfunction

syntax case match
" Quotes and comments may span any number of lines.
syntax sync fromstart

" A name is taken whole, so that no keyword or comment is found inside it.
call s:Match('irtgName', s:bare . '%(:' . s:bare . ')*', '')
call s:Match('irtgCall', s:bare . '\(@=', '')
syntax match irtgOperator /!=\|[=<>|~]/
syntax match irtgVariable /?[A-Za-z0-9_-]\+/ nextgroup=irtgField
syntax match irtgField /\v%(\.[A-Za-z0-9_:]+%(\[[A-Za-z0-9]+\])?)+/ contained
syntax region irtgString start=/"/ skip=/""/ end=/"/ contains=irtgVariable
syntax region irtgString start=/'/ skip=/''/ end=/'/ contains=irtgVariable
syntax region irtgBraces matchgroup=irtgDelimiter start=/{/ end=/}/ contains=irtgVariable,irtgOperator,irtgBracedString
syntax region irtgBracedString start=/"/ skip=/\\./ end=/"/ contained
syntax cluster irtgTerm contains=irtgName,irtgCall,irtgOperator,irtgVariable,irtgString,irtgBraces,irtgComment

call s:Match('irtgInterpretation', '\[\s*' . s:name . '\s*\]', '')
syntax match irtgWeight /\v\[\s*-?[0-9.][0-9.eE+-]*\s*\]/

call s:Match('irtgKeyword', s:start . '%(' . s:statements . ')' . s:alone, '')
call s:Match('irtgKeyword', s:start . '%(macro|table)' . s:alone, 'nextgroup=irtgDefined skipwhite')
call s:Match('irtgKeyword', s:start . 'interpretation' . s:alone, 'nextgroup=irtgDeclared skipwhite')
call s:Match('irtgModifier', s:start . '%(private|replace)' . s:alone, '')
call s:Match('irtgDefined', s:bare, 'contained')
call s:Match('irtgDeclared', s:name . '\s*:', 'contained nextgroup=irtgRooted,irtgAlgebra skipwhite')
call s:Match('irtgAlgebra', s:name, 'contained')
call s:Match('irtgRooted', 'rooted' . s:end, 'contained nextgroup=irtgAlgebra skipwhite')

" Conditions go on until the next term, weight, rule or other statement.
let s:next = '\ze%(\[|' . s:name . s:arrow . '|^\s*%(private|replace|' . s:statements . ')' . s:alone . ')'
for s:opening in ['where' . s:end . '%(\s*[,)])@!', s:start . 'condition' . s:alone]
  execute 'syntax region irtgConditions matchgroup=irtgKeyword start=' . s:Pattern(s:opening)
        \ 'end=' . s:Pattern(s:next) 'contains=@irtgTerm,irtgLogic,irtgRegex'
endfor
call s:Match('irtgLogic', '%(has|no|not|or)' . s:end . ':@!', 'contained')
syntax match irtgRegex #\v/%(\\.|[^/\\])+/# contained

call s:Match('irtgNonterminal', s:name . '%(' . s:arrow . ')@=', 'nextgroup=irtgArrow skipwhite')
syntax match irtgArrow /[!°]\?\s*->/ contained nextgroup=irtgLabel skipwhite skipnl
call s:Match('irtgLabel', s:name, 'contained nextgroup=irtgChildren skipwhite')
syntax region irtgChildren start=/(/ end=/)\|\ze\[/ contained contains=irtgChild,irtgComment
call s:Match('irtgChild', s:name, 'contained')

syntax match irtgComment #//.*# contains=@Spell
syntax region irtgComment start=#/\*# end=#\*/# contains=@Spell

highlight default link irtgAlgebra Type
highlight default link irtgArrow Operator
highlight default link irtgBracedString String
highlight default link irtgChild Type
highlight default link irtgComment Comment
highlight default link irtgDeclared PreProc
highlight default link irtgDefined Function
highlight default link irtgDelimiter Delimiter
highlight default link irtgField Special
highlight default link irtgInterpretation PreProc
highlight default link irtgKeyword Keyword
highlight default link irtgLabel Function
highlight default link irtgLogic Keyword
highlight default link irtgModifier StorageClass
highlight default link irtgNonterminal Type
highlight default link irtgOperator Operator
highlight default link irtgRegex String
highlight default link irtgRooted StorageClass
highlight default link irtgString String
highlight default link irtgVariable Identifier
highlight default link irtgWeight Number

let b:current_syntax = 'irtg'
