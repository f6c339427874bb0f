#lang racket
;; The whole beta graph of mul 2 (mul 2 2). Prints its number of terms, and the time in ms.
(require redex/reduction-semantics)

(define-language L
  (e ::= x (e e) (λ x e))
  (x ::= variable-not-otherwise-mentioned)
  #:binding-forms (λ x e #:refers-to x))

(define beta
  (compatible-closure
   (reduction-relation L (--> ((λ x e_1) e_2) (substitute e_1 x e_2)))
   L e))

(define-term mul (λ a (λ b (λ s (λ z ((a (b s)) z))))))
(define-term two (λ s (λ z (s (s z)))))

(define start (term ((mul two) ((mul two) two))))

(define-values (results cpu real gc)
  (time-apply
   (λ ()
     (define seen (make-binding-hash L))
     (dict-set! seen start #t)
     (let explore ([todo (list start)])
       (unless (null? todo)
         (explore
          (for/fold ([todo (cdr todo)])
                    ([next (apply-reduction-relation beta (car todo))]
                     #:unless (dict-ref seen next #f))
            (dict-set! seen next #t)
            (cons next todo)))))
     (dict-count seen))
   '()))

(printf "~a ~a\n" (car results) real)
