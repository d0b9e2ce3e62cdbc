%token USE NAME
%%
file  : USE path ';'
      | USE '{' paths '}' ';'
      ;
paths : paths ',' path ;
path  : NAME | path '.' NAME ;
