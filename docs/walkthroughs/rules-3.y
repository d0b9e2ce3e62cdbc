/* A rule of a mail filter. */
// cfpn: expect not ambiguous
// cfpn: expect parse --text 'IF NOT NOT NAME THEN NAME ;'
%token IF THEN AND OR NOT NAME
%%
rule    : IF test THEN actions ';' ;
test    : all | test OR all ;
all     : one | all AND one ;
one     : NAME | '(' test ')' | NOT one ;
actions : NAME | actions ',' NAME ;
