/* A rule of a mail filter. */
%token IF THEN AND OR NOT NAME
%%
rule    : IF test THEN actions ';' ;
test    : all | test OR all ;
all     : one | all AND one ;
one     : NAME | '(' test ')' | NOT NAME ;
actions : NAME | actions ',' NAME ;
